#include "client/pages.hpp"

#include "report/reports.hpp"

namespace panelfleet::client {

int row_count(const Pages& pages) {
  int rows = 0;
  for (const auto& page : pages)
    rows += page.events_size() + page.usage_size() + page.samples_size();
  return rows;
}

void fetch_pages(const Ask& ask, const std::string& site, const v1::Query& query, int enough,
                 std::function<void(Expected<Pages>)> done, Pages so_far) {
  ask(site, query,
      [=, done = std::move(done), pages = std::move(so_far)](Expected<v1::Answer> page) mutable {
        if (!page) {
          done(std::unexpected(page.error()));
          return;
        }
        const auto next = report::next_page(query, *page);
        pages.push_back(std::move(*page));
        if (next && row_count(pages) < enough) {
          fetch_pages(ask, site, *next, enough, std::move(done), std::move(pages));
        } else {
          done(std::move(pages));
        }
      });
}

}  // namespace panelfleet::client
