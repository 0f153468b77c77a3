#include "client/gather.hpp"

#include <algorithm>
#include <memory>
#include <set>

#include "client/upgrades.hpp"
#include "core/event_filter.hpp"
#include "core/target.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::client {
namespace {

// Keeps a query well below the size that an agent takes.
constexpr size_t max_ids_a_query = 1000;

bool is_everything(const PanelChoice& choice) {
  return choice.target.all() && !is_narrowed(choice.target) && choice.label.empty();
}

// A panel that has left its inventory keeps its history, which may be at any site.
std::set<std::string> former_ids(const FleetMirror& fleet, const PanelChoice& choice) {
  std::set<std::string> ids;
  for (const std::string& id : choice.target.panels()) {
    v1::Panel bare;
    bare.set_id(id);
    const auto lists_it = [&](const auto& site) {
      return (choice.site.empty() || site.first == choice.site) && site.second.panels.contains(id);
    };
    if (choice.includes(bare) && std::ranges::none_of(fleet.sites(), lists_it)) ids.insert(id);
  }
  return ids;
}

std::vector<v1::Query> queries_about(const std::set<std::string>& ids, const v1::Query& question) {
  std::vector<v1::Query> queries;
  size_t count = 0;
  for (const std::string& id : ids) {
    if (count++ % max_ids_a_query == 0) queries.push_back(question);
    const auto name_it = [&](auto& part) {
      ids.size() == 1 ? part.set_panel(id) : part.add_panels(id);
    };
    v1::Query& query = queries.back();
    query.has_events() ? name_it(*query.mutable_events()) : name_it(*query.mutable_usage());
  }
  return queries;
}

v1::Query as_of_first_release(v1::Query query) {
  if (query.has_events()) {
    v1::Query::Events& events = *query.mutable_events();
    events.clear_panels();
    events.clear_user();
    events.clear_kinds();
    events.clear_cause();
    events.clear_limit();
  } else {
    query.mutable_usage()->clear_panels();
    query.mutable_usage()->clear_splits();
  }
  return query;
}

void drop_unwanted_rows(v1::Answer& page, const v1::Query& query) {
  const auto& listed = query.has_events() ? query.events().panels() : query.usage().panels();
  const std::set<std::string> ids(listed.begin(), listed.end());
  const auto is_other = [&](const auto& row) { return !ids.empty() && !ids.contains(row.panel()); };
  const auto drop = [](auto& rows, const auto& unwanted) {
    rows.erase(std::remove_if(rows.begin(), rows.end(), unwanted), rows.end());
  };
  drop(*page.mutable_usage(), is_other);
  drop(*page.mutable_events(), [&](const v1::Event& event) {
    return is_other(event) || !passes_filters(event, query.events());
  });
}

// Answers `query` from the pages of `plain`. It goes on until a page has a row left, since the
// caller finds the next page by that row.
void ask_and_filter(const Ask& ask, const std::string& site, const v1::Query& query,
                    const v1::Query& plain, Answered answered) {
  ask(site, plain, [=, answered = std::move(answered)](Expected<v1::Answer> page) {
    const auto next = page ? report::next_page(plain, *page) : std::nullopt;
    if (page) drop_unwanted_rows(*page, query);
    next && page->events().empty() && page->usage().empty()
        ? ask_and_filter(ask, site, query, *next, answered)
        : answered(std::move(page));
  });
}

class Gathering : public std::enable_shared_from_this<Gathering> {
 public:
  Gathering(Ask ask, const GatherRequest& request, std::function<void(report::Records)> done)
      : ask_(std::move(ask)),
        enough_(request.enough),
        rows_left_(request.max_rows),
        done_(std::move(done)) {}

  report::Records records;

  void fetch(const std::string& site, const v1::Query& query, bool understood) {
    const auto self = shared_from_this();
    const Ask ask = [self, understood](const auto& name, const v1::Query& each, Answered answered) {
      self->ask_page(name, each, understood, std::move(answered));
    };
    ++waiting_;
    fetch_pages(ask, site, query, enough_, [self, site](const Expected<Pages>& pages) {
      if (pages) std::ranges::copy(*pages, std::back_inserter(self->records.pages));
      if (!pages) self->records.failed.emplace(site, pages.error());
      self->finish_one();
    });
  }

  // Call it once for each query, and once when all have been started.
  void finish_one() {
    if (--waiting_ > 0) return;
    // Half of a site would pass for the whole.
    std::erase_if(records.pages,
                  [&](const auto& page) { return records.failed.contains(page.site()); });
    done_(std::move(records));
  }

 private:
  void ask_page(const std::string& site, const v1::Query& query, bool understood,
                Answered answered) {
    const auto count = [this, answered = std::move(answered)](Expected<v1::Answer> page) {
      if (page) rows_left_ -= page->events_size() + page->usage_size();
      if (page && rows_left_ < 0) page->set_more(false);
      answered(std::move(page));
    };
    understood ? ask_(site, query, count)
               : ask_and_filter(ask_, site, query, as_of_first_release(query), count);
  }

  Ask ask_;
  int enough_;
  int rows_left_;
  std::function<void(report::Records)> done_;
  int waiting_ = 1;
};

}  // namespace

Expected<> PanelChoice::set_label(std::string_view written) {
  if (written.empty()) return {};
  const size_t equals = written.find('=');
  label = report::label_name(written.substr(0, equals));
  if (equals == std::string_view::npos || label.empty()) {
    return fail("{} is not a label and its text; write it like shop=Bremen", quote(written));
  }
  label_text = written.substr(equals + 1);
  return {};
}

bool PanelChoice::includes(const v1::Panel& panel) const {
  const auto text = panel.labels().find(label);
  return target_includes(target, panel) &&
         (label.empty() ||
          fold(text != panel.labels().end() ? text->second : "") == fold(label_text));
}

void gather(const FleetMirror& fleet, const Ask& ask, const GatherRequest& request,
            std::function<void(report::Records)> done) {
  const PanelChoice& choice = request.choice;
  const auto gathering = std::make_shared<Gathering>(ask, request, std::move(done));
  const std::set<std::string> former = former_ids(fleet, choice);
  for (const auto& [name, site] : fleet.sites()) {
    if (!choice.site.empty() && name != choice.site) continue;
    std::set<std::string> ids = former;
    for (const auto& [id, panel] : site.panels) {
      if (!choice.includes(panel)) continue;
      ids.insert(id);
      gathering->records.panels[{name, id}] = panel;
    }
    v1::Query question = request.question;
    if (const auto before = request.before.find(name); before != request.before.end()) {
      question.mutable_events()->set_before_seq(before->second);
    }
    const Expected<> current = fleet.check_current(name);
    for (const v1::Query& query :
         is_everything(choice) ? std::vector{question} : queries_about(ids, question)) {
      if (!current) gathering->records.offline.emplace(name, current.error());
      if (current) gathering->fetch(name, query, check_understood(fleet, name, query).has_value());
    }
  }
  gathering->finish_one();
}

}  // namespace panelfleet::client
