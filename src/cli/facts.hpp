#pragma once

#include <algorithm>

#include "cli/command.hpp"
#include "report/table.hpp"
#include "text/json.hpp"

namespace popnetcod::cli {

/// What was read from a file: as it is with --json, and else its plain values as a table.
inline void print_facts(const text::Json& facts, const Invocation& invocation) {
  if (invocation.has("--json")) return invocation.console.print(text::dump(facts));
  report::Table table{{}, 2};
  for (const auto& fact : facts.items()) {
    if (fact.value().is_structured()) continue;
    std::string label = fact.key();
    std::ranges::replace(label, '_', ' ');
    const std::string figure =
        fact.value().is_null() ? "none" : fact.value().dump(-1, ' ', false, text::Json::error_handler_t::replace);
    table.rows.push_back({label, fact.value().is_string() ? fact.value().get<std::string>() : figure});
  }
  invocation.console.print(table.to_text());
}

}  // namespace popnetcod::cli
