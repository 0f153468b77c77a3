#include "console/report_request.hpp"

#include <google/protobuf/util/time_util.h>

#include "core/target.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::console {
namespace {

Expected<client::PanelChoice> read_choice(const http::Request& request) {
  v1::Target target;
  const std::string panel = fold(request.parameter("panel"));
  const std::string tag = fold(request.parameter("tag"));
  panel.empty() ? target.set_all(true) : target.add_panels(panel);
  if (!tag.empty()) target.add_with_tags(tag);
  const auto valid = canonical_target(std::move(target));
  if (!valid) return std::unexpected(valid.error());
  client::PanelChoice choice{.site = fold(request.parameter("site")), .target = *valid};
  const Expected<> labelled = choice.set_label(request.parameter("label"));
  if (!labelled) return std::unexpected(labelled.error());
  return choice;
}

Expected<std::optional<WallTime>> read_time(const http::Request& request, std::string_view name) {
  const std::string text(request.parameter(name));
  if (text.empty()) return std::nullopt;
  google::protobuf::Timestamp time;
  if (google::protobuf::util::TimeUtil::FromString(text, &time)) return to_wall_time(time);
  return fail("`{}` is {}; write it like 2027-01-04T00:00:00Z.", name, quote(text));
}

// Sets the period of `asked`, and the bounds of its question.
Expected<> read_period(const http::Request& request, WallTime now, ReportRequest& asked) {
  auto from = read_time(request, "from");
  if (!from) return std::unexpected(from.error());
  auto to = read_time(request, "to");
  if (!to) return std::unexpected(to.error());
  const std::string_view zone = request.parameter("timezone");
  const std::string_view name = request.parameter("period");
  const bool on_air = asked.kind == ReportKind::on_air;
  if (!name.empty() && (*from || *to)) return fail("Give `period`, or `from` and `to`; not both.");
  if (on_air && *to && !*from) return fail("`to` needs `from`.");

  if (*from) {
    auto period = report::period_between(**from, to->value_or(WallTime::max()), zone, now);
    // Usage and history have always been given for any bounds, the future included.
    if (!period && on_air) return std::unexpected(period.error());
    if (period) asked.period = std::move(*period);
  } else if (!name.empty() || on_air) {
    auto period = report::named_period(name.empty() ? report::default_period : name, zone, now);
    if (!period) return std::unexpected(period.error());
    from = period->from;
    to = period->to;
    asked.period = std::move(*period);
  }
  if (on_air) {
    asked.gather.question = report::on_air_query(*asked.period);
  } else {
    report::set_bounds(asked.gather.question, *from, *to);
  }
  return {};
}

}  // namespace

Expected<ReportRequest> read_report_request(ReportKind kind, const http::Request& request,
                                            WallTime now) {
  const auto choice = read_choice(request);
  if (!choice) return std::unexpected(choice.error());
  ReportRequest asked{.kind = kind, .gather = {.choice = *choice}};
  if (kind == ReportKind::assets) return asked;

  if (kind == ReportKind::history) {
    const auto question = report::history_query(
        request.parameter("user"), request.parameter("kind"), request.parameter("cause"));
    if (!question) return std::unexpected(question.error());
    asked.gather.question = *question;
  } else if (kind == ReportKind::on_air) {
    const auto options = report::read_on_air_options(
        request.parameter("by"), request.parameter("watts"), request.parameter("price"));
    if (!options) return std::unexpected(options.error());
    asked.on_air = *options;
  } else {
    asked.gather.question.mutable_usage();
  }
  const Expected<> dated = read_period(request, now, asked);
  if (!dated) return std::unexpected(dated.error());
  return asked;
}

}  // namespace panelfleet::console
