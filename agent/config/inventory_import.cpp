#include "config/inventory_import.hpp"

#include <fmt/format.h>
#include <google/protobuf/util/message_differencer.h>

#include <algorithm>
#include <set>
#include <utility>

#include "config/address_columns.hpp"
#include "config/inventory_clashes.hpp"
#include "config/inventory_ids.hpp"
#include "config/inventory_matching.hpp"
#include "config/inventory_row.hpp"
#include "config/spelling.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

std::vector<std::string> differing_fields(const v1::Panel& before, const v1::Panel& after) {
  google::protobuf::util::MessageDifferencer differencer;
  const auto* type = v1::Panel::descriptor();
  differencer.TreatAsSet(type->FindFieldByName("tags"));
  std::vector<std::string> names;
  if (differencer.Compare(before, after)) return names;
  for (int i = 0; i < type->field_count(); ++i) {
    const std::vector field{type->field(i)};
    if (!differencer.CompareWithFields(before, after, field, field))
      names.push_back(type->field(i)->name());
  }
  return names;
}

std::string meaning_of(const Header& header, size_t index) {
  for (const auto& [column, place] : header.columns) {
    if (place == index) return std::string(column_names.at(std::to_underlying(column)));
  }
  if (std::ranges::count(header.further_tags, index) > 0) return "tags";
  return header.labels[index].empty() ? "ignore" : "label";
}

void check_choices(const ImportChoices& choices, const Header& header,
                   const profiles::Catalog& catalog, Problems& problems) {
  const std::vector<std::string> meanings = column_meanings();
  for (const auto& [written, meaning] : choices.columns) {
    const ColumnChoices one{{written, meaning}};
    if (std::ranges::count(meanings, fold(meaning)) == 0) {
      problems.add(0, fmt::format("a column cannot be read as {}; {}", quote(meaning),
                                  suggest(meaning, meanings)));
    } else if (std::ranges::none_of(header.row.cells, [&](auto& cell) {
                 return choice_for(cell, one).has_value();
               })) {
      problems.add(0, fmt::format("no column is headed {}; {}", quote(written),
                                  suggest(written, header.row.cells)));
    }
  }
  for (const auto& [model, profile] : choices.profiles) {
    if (catalog.find(profile) != nullptr) continue;
    problems.add(
        0, fmt::format("{}, chosen for {}, is not a profile; `panelfleet profiles` lists them",
                       quote(profile), quote(model)));
  }
}

class ImportPlanner {
 public:
  ImportPlanner(const InventoryTable& table, const Inventory& present, const ImportChoices& choices,
                const profiles::Catalog& catalog, Problems& problems)
      : table_(table),
        present_(present),
        choices_(choices),
        profiles_(catalog, choices.profiles),
        problems_(problems) {}

  ImportPlan plan() && {
    plan_.sheets = table_.sheets;
    plan_.sheet = table_.sheet;
    describe_columns();
    const std::vector<const v1::Panel*> matches = match_rows();
    list_unknown_models(matches);
    if (!has_needed_columns(matches)) return std::move(plan_);

    for (size_t i = 0; i < matches.size(); ++i) read_row(table_.rows[i], matches[i]);
    give_ids();
    check_clashes();
    for (const std::string& warning :
         unread_address_columns(table_.header, panels_, choices_.columns)) {
      problems_.warn(table_.header.row.line, warning);
    }
    if (choices_.remove_missing && panels_.empty() && !present_.empty()) {
      problems_.add(
          0, "the file lists no panel, so all would be removed; check that it is the right one");
    }
    if (!problems_.any()) list_changes();
    return std::move(plan_);
  }

 private:
  // Where the panel of the same index in `panels_` comes from.
  struct Origin {
    InventoryRow row;
    const v1::Panel* present;
    bool sound;
  };

  void describe_columns() {
    const Header& header = table_.header;
    std::set<std::string> site_labels;
    for (const v1::Panel& panel : present_) {
      for (const auto& [label, text] : panel.labels()) site_labels.insert(label);
    }
    for (size_t i = 0; i < header.row.cells.size(); ++i) {
      if (header.row.cells[i].empty()) continue;
      const auto example = std::ranges::find_if(table_.rows, [&](const CsvRow& row) {
        return i < row.cells.size() && !row.cells[i].empty();
      });
      const std::string& label = header.labels[i];
      plan_.columns.push_back({.header = plain_words(header.row.cells[i]),
                               .meaning = meaning_of(header, i),
                               .unknown = !label.empty() && !site_labels.contains(label) &&
                                          !choice_for(header.row.cells[i], choices_.columns),
                               .example = example == table_.rows.end() ? "" : example->cells[i]});
    }
  }

  std::vector<const v1::Panel*> match_rows() {
    Problems ignored("");  // Each row is read again, on top of its panel.
    Inventory rows;
    for (const CsvRow& cells : table_.rows) {
      auto [panel, sound, placeholder] =
          InventoryRow(table_.header, cells, ignored).read(profiles_);
      if (placeholder) panel.clear_address();
      rows.push_back(std::move(panel));
    }
    return match_panels(rows, present_, table_.header.columns.contains(Column::monitor_id));
  }

  void list_unknown_models(const std::vector<const v1::Panel*>& matches) {
    std::map<std::string, size_t> places;
    for (size_t i = 0; i < matches.size(); ++i) {
      const InventoryRow row(table_.header, table_.rows[i], problems_);
      const std::string model = plain_words(row.cell(Column::profile));
      if (matches[i] != nullptr || model.empty()) continue;
      const auto [profile, guessed] = profiles_.find(model);
      if (profile != nullptr && !guessed) continue;
      const auto [place, fresh] = places.emplace(fold(model), plan_.unknown_models.size());
      if (fresh)
        plan_.unknown_models.push_back({.model = model, .guess = guessed ? profile->name() : ""});
      plan_.unknown_models[place->second].rows.push_back(row.number());
    }
  }

  // A file that only changes present panels needs no more than what finds them.
  bool has_needed_columns(const std::vector<const v1::Panel*>& matches) {
    if (!matches.empty() && std::ranges::count(matches, nullptr) == 0) return true;
    for (const Column column : table_.header.missing()) {
      plan_.missing_columns.emplace_back(column_names.at(std::to_underlying(column)));
    }
    report_missing_columns(table_.header, problems_);
    return plan_.missing_columns.empty();
  }

  void read_row(const CsvRow& cells, const v1::Panel* present) {
    const InventoryRow row(table_.header, cells, problems_);
    auto [panel, sound, placeholder] =
        row.read(profiles_, present != nullptr ? *present : v1::Panel());
    if (placeholder) {
      row.warn(Column::address, "left out",
               quote(row.cell(Column::address)) +
                   " is a placeholder, so the panel is left out; write its address");
      return;
    }
    if (present != nullptr) {
      if (sound && panel.id() != present->id()) {
        row.warn(Column::id, "id kept",
                 fmt::format(
                     "the panel at this address keeps the id '{}', and so its history; remove it "
                     "first if {} is another panel",
                     present->id(), quote(panel.id())));
      }
      panel.set_id(present->id());
      listed_.insert(present);
    }
    panels_.push_back(std::move(panel));
    origins_.push_back({.row = row, .present = present, .sound = sound});
  }

  // An id that is made here is stored with the row, so a number will do where nothing else does.
  // That of a removed panel is not used again, since the history under it is another's.
  void give_ids() {
    std::set<std::string> taken;
    for (const v1::Panel& panel : present_) taken.insert(panel.id());
    std::vector<v1::Panel*> without_id;
    for (v1::Panel& panel : panels_) {
      if (panel.id().empty()) without_id.push_back(&panel);
    }
    std::set<std::string> used = taken;
    for (const v1::Panel& panel : panels_) used.insert(panel.id());
    derive_ids(panels_, taken);

    std::map<std::string, int> last_numbers;
    for (v1::Panel* panel : without_id) {
      constexpr size_t max_stem = 56;
      const std::string stem = panel->id().empty() ? "panel" : panel->id().substr(0, max_stem);
      int& number = last_numbers.emplace(stem, panel->id().empty() ? 0 : 1).first->second;
      while (panel->id().empty() || !used.insert(panel->id()).second) {
        panel->set_id(fmt::format("{}-{}", stem, ++number));
      }
    }
  }

  void check_clashes() {
    ClashFinder clashes(profiles_.catalog());
    for (const v1::Panel& panel : present_) {
      if (!choices_.remove_missing && !listed_.contains(&panel)) clashes.add_present(panel);
    }
    for (size_t i = 0; i < panels_.size(); ++i) {
      clashes.check_id(panels_[i], origins_[i].row);
      if (origins_[i].sound) clashes.check_connection(panels_[i], origins_[i].row);
    }
  }

  void list_changes() {
    for (size_t i = 0; i < panels_.size(); ++i) {
      const v1::Panel* before = origins_[i].present;
      if (before == nullptr) {
        plan_.added.push_back(panels_[i]);
      } else if (auto fields = differing_fields(*before, panels_[i]); !fields.empty()) {
        plan_.changed.push_back(
            {.before = *before, .after = panels_[i], .fields = std::move(fields)});
      } else {
        plan_.unchanged.push_back(*before);
      }
    }
    for (const v1::Panel& panel : present_) {
      if (choices_.remove_missing && !listed_.contains(&panel)) plan_.removed.push_back(panel);
    }
  }

  const InventoryTable& table_;
  const Inventory& present_;
  const ImportChoices& choices_;
  ProfileFinder profiles_;
  Problems& problems_;
  ImportPlan plan_;
  Inventory panels_;
  std::vector<Origin> origins_;
  // The present panels that the file has a row for.
  std::set<const v1::Panel*> listed_;
};

}  // namespace

std::vector<v1::Panel> ImportPlan::put_panels() const {
  std::vector<v1::Panel> panels = added;
  for (const Change& change : changed) panels.push_back(change.after);
  return panels;
}

std::vector<std::string> ImportPlan::delete_panels() const {
  std::vector<std::string> ids;
  ids.reserve(removed.size());
  for (const v1::Panel& panel : removed) ids.push_back(panel.id());
  return ids;
}

std::vector<std::string> column_meanings() {
  std::vector<std::string> meanings(column_names.begin(), column_names.end());
  meanings.insert(meanings.end(), {"label", "ignore"});
  return meanings;
}

ImportPlan plan_import(std::string_view bytes, const std::filesystem::path& file,
                       const Inventory& present, const ImportChoices& choices,
                       const profiles::Catalog& catalog) {
  Problems problems(file);
  ImportPlan plan;
  const auto table = read_table(
      bytes, {.columns = choices.columns, .sheet = choices.sheet, .previewed = true}, problems);
  if (table) {
    check_choices(choices, table->header, catalog, problems);
    plan = ImportPlanner(*table, present, choices, catalog, problems).plan();
  }
  plan.problems = problems.messages();
  plan.warnings = problems.warnings();
  return plan;
}

}  // namespace panelfleet::config
