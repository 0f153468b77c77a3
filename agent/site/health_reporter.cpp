#include "site/health_reporter.hpp"

#include <unistd.h>

#include <array>

#include "core/log.hpp"
#include "core/text.hpp"
#include "core/version.hpp"

namespace panelfleet::site {
namespace {

std::string host_name() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "unknown";
}

}  // namespace

HealthReporter::HealthReporter(Clock& clock, bus::SiteBus& bus, const std::string& site,
                               std::function<void(v1::Health&)> count)
    : clock_(clock), bus_(bus), count_(std::move(count)), timer_(clock) {
  health_.set_site(site);
  health_.set_version(std::string(version()));
  health_.set_instance(random_hex(16));
  health_.set_host(host_name());
  *health_.mutable_started_at() = to_timestamp(clock.wall());
}

void HealthReporter::set_storage_fault(std::string fault) {
  if (fault.empty()) {
    log::info("the database is being written again");
  } else {
    log::error("the database cannot be written, and polls, schedules and commands go on: {}",
               fault);
  }
  health_.set_storage_fault(std::move(fault));
  publish_soon();
}

void HealthReporter::set_rival(std::string host) {
  if (host.empty()) {
    log::info("the rival for this site's name has gone");
  } else {
    log::error(
        "another agent, on {}, has the site name {} too, so both obey its commands and overwrite "
        "each other's state; stop one, or give it another site name",
        quote(host), health_.site());
  }
  health_.set_rival(std::move(host));
  publish_soon();
}

void HealthReporter::set_broker_faults(const std::vector<std::string>& faults) {
  health_.mutable_broker_faults()->Assign(faults.begin(), faults.end());
  publish_soon();
}

void HealthReporter::publish() {
  count_(health_);
  *health_.mutable_published_at() = to_timestamp(clock_.wall());
  bus_.retain(health_);
  timer_.after(1min, [this] { publish(); });
}

void HealthReporter::publish_soon() {
  timer_.after(0s, [this] { publish(); });
}

}  // namespace panelfleet::site
