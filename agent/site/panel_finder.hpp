#pragma once

#include <functional>
#include <list>
#include <map>

#include "loop/background_work.hpp"
#include "probe/probe.hpp"
#include "site/fleet.hpp"

namespace panelfleet::site {

// Carries out `find_panels`. A line that the site already has is never opened a second time, since
// most panels take one connection: what is on it is told from the fleet.
class PanelFinder {
 public:
  using Done = std::function<void(v1::Result)>;

  PanelFinder(Loop& loop, const profiles::Catalog& catalog, const Fleet& fleet,
              Duration reply_timeout);

  // Searches run one at a time, in the order of their arrival.
  void find(const v1::Command::Search& search, Done done);

 private:
  struct Job {
    std::vector<probe::SearchTarget> targets;
    probe::SearchOptions options;
    // Only a search of one address says why it found nothing.
    bool explains = false;
    Done done;
    v1::Result result;
    std::unique_ptr<probe::Search> search;
  };

  // Of a job's targets: the site's own address for the same line, or empty.
  using ListedAs = std::vector<std::string>;

  Expected<Job> prepare(const v1::Command::Search& search) const;
  void start_next();
  void search(const ListedAs& listed_as);
  void report_listed(const std::string& address);
  void report(const probe::LineReport& line);
  void finish(v1::Result::Outcome outcome, const std::string& detail = {});

  Loop& loop_;
  const profiles::Catalog& catalog_;
  const Fleet& fleet_;
  Duration reply_timeout_;
  // The first is under way.
  std::list<Job> jobs_;
  Timer finish_timer_;
  BackgroundWork background_;
};

}  // namespace panelfleet::site
