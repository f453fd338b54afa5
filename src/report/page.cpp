#include "report/page.hpp"

#include <fmt/format.h>

#include <sstream>

#include "base/atomic_file.hpp"
#include "report/gnuplot.hpp"
#include "report/html.hpp"
#include "text/words.hpp"
#include "text/xml.hpp"

namespace popnetcod::report {
namespace {

constexpr std::string_view style_sheet = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1180px; margin: 0 auto; padding: 1rem 1rem 3rem; }
h1, h2, p, figcaption { overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.25; }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #ccc; }
p { max-width: 50rem; }
.scroll { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid #e0e0e0; text-align: right; white-space: nowrap; vertical-align: top; }
th { border-bottom: 2px solid #555; white-space: normal; vertical-align: bottom; }
.text { text-align: left; }
.prose { white-space: normal; min-width: 13rem; overflow-wrap: anywhere; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 360px), 1fr)); gap: 1.5rem; margin: 1rem 0; }
.tables { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 360px), 1fr)); gap: 0 1.5rem; }
.tables table { width: 100%; }
.tables .text { white-space: normal; }
dl { display: flex; flex-wrap: wrap; gap: 1rem 3rem; }
dt { font-size: 0.9rem; color: #444; }
dd { margin: 0; font-size: 1.9rem; font-weight: 600; }
figure { margin: 0; max-width: 580px; break-inside: avoid; }
figure.wide { grid-column: 1 / -1; max-width: 900px; }
figure.wide div { overflow-x: auto; }
figure.wide svg { min-width: 640px; }
svg { width: 100%; height: auto; display: block; }
figcaption { font-size: 0.9rem; color: #444; }
summary { cursor: pointer; margin-top: 1rem; }
a { color: #0b5cad; }
)";

/// gnuplot's file, parsed and written again, with ids that no other figure has.
std::string inline_svg(const std::filesystem::path& path, const Figure& figure) {
  text::LineReader reader({path, UINT64_MAX});
  const text::XmlFile file(reader, "svg");
  for (const pugi::xpath_node& found : file.root().select_nodes("//title | //desc | //script"))
    found.parent().remove_child(found.node());
  for (const pugi::xpath_node& found : file.root().select_nodes("//@*")) {
    std::string value = found.attribute().value();
    const std::string_view name = found.attribute().name();
    if (name == "id" || name == "xlink:href" || value.starts_with("url(#"))
      found.attribute().set_value(value.insert(value.find('#') + 1, figure.name + "-").c_str());
  }
  file.root().append_attribute("role") = "img";
  file.root().append_attribute("aria-label") = text::printable(figure.caption).c_str();
  std::ostringstream svg;
  file.root().print(svg, "", pugi::format_raw);
  return svg.str();
}

}  // namespace

Page::Page(std::filesystem::path folder, const std::string& title)
    : folder_(std::move(folder)),
      html_(fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta "
                        "name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
                        "style-src 'unsafe-inline'\">\n"
                        "<link rel=\"icon\" "
                        "href=\"data:,\">\n<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
                        html_text(title), style_sheet)) {}

void Page::heading(const std::string& text) { html_ += "<h2>" + html_text(text) + "</h2>\n"; }

void Page::paragraph(const std::string& text) { html_ += "<p>" + html_text(text) + "</p>\n"; }

void Page::table(const Table& table) { html_ += "<div class=\"scroll\">" + html_table(table) + "</div>\n"; }

void Page::tables(std::span<const Table> tables) {
  html_ += "<div class=\"tables\">\n";
  for (const Table& each : tables) table(each);
  html_ += "</div>\n";
}

void Page::headline(const Table& table) {
  html_ += "<dl>\n";
  for (const auto& row : std::span(table.rows).subspan(1))
    html_ += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", html_text(row[0]), html_text(row[1]));
  html_ += "</dl>\n";
}

void Page::folded_table(const std::string& summary, const Table& table, bool is_open) {
  html_ += fmt::format("<details{}><summary>{}</summary>\n", is_open ? " open" : "", html_text(summary));
  this->table(table);
  html_ += "</details>\n";
}

void Page::figures(std::span<const Figure> figures) {
  if (figures.empty()) return;
  std::string drawn;
  for (const Figure& figure : figures) {
    if (!figure.warning.empty()) warnings_.push_back("in the figure " + figure.name + ", " + figure.warning);
    has_gnuplot_ = render(figure, folder_ / "figures");
    if (!has_gnuplot_) continue;
    drawn += fmt::format(
        "<figure{0}><div>{1}</div><figcaption>{2} <a href=\"figures/{3}.pdf\">PDF</a>, <a "
        "href=\"figures/{3}.svg\">SVG</a>, <a href=\"figures/{3}.csv\">CSV</a></figcaption></figure>\n",
        figure.width > 700 ? " class=\"wide\"" : "", inline_svg(folder_ / "figures" / (figure.name + ".svg"), figure),
        html_text(figure.caption), figure.name);
  }
  html_ += has_gnuplot_ ? "<div class=\"figures\">\n" + drawn + "</div>\n"
                        : "<p>These figures need gnuplot. Their data is in the folder figures.</p>\n";
}

void Page::unlisted_figure(const Figure& figure) { has_gnuplot_ = render(figure, folder_ / "figures"); }

void Page::save(const Warn& warn) const {
  write_file(folder_ / file_name, html_ + "</body>\n</html>\n");
  for (const std::string& warning : warnings_) warn(warning);
  if (!has_gnuplot_)
    warn(
        "the tables are written, but the figures need gnuplot: install it (on Debian, apt install gnuplot-nox) and run "
        "`popnetcod report` again");
}

}  // namespace popnetcod::report
