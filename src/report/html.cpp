#include "report/html.hpp"

#include <fmt/format.h>

#include "text/words.hpp"

namespace popnetcod::report {

std::string html_text(std::string_view text) {
  std::string html;
  for (const char c : text::printable(text))
    html += std::string_view("&<>\"'`").find(c) == std::string_view::npos ? std::string(1, c)
                                                                          : fmt::format("&#{};", static_cast<int>(c));
  return html;
}

std::string html_table(const Table& table) {
  std::string html = "<table>\n";
  for (const auto& row : table.rows) {
    html += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string_view classes = row[i].size() > 40 ? " class=\"text prose\"" : " class=\"text\"";
      html += fmt::format("<{0}{1}>{2}</{0}>", &row == table.rows.data() ? "th" : "td",
                          i < table.text_columns ? classes : "", html_text(row[i]));
    }
    html += "</tr>\n";
  }
  return html + "</table>";
}

}  // namespace popnetcod::report
