#include "config/yaml.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "config/encoding.hpp"
#include "config/file.hpp"
#include "config/spelling.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

// Stops the parser, which has no other way to be told.
struct LimitExceeded : YAML::Exception {
  using YAML::Exception::Exception;
};

std::string nested_too_deeply() {
  return fmt::format("nested too deeply; the limit is {} levels", max_nesting);
}

// Builds YamlNodes from the parser's events. yaml-cpp's own tree lets aliases form cycles and
// bombs.
class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(Problems& problems) : problems_(problems) {}

  YamlNode root;

  const YAML::Mark& mark() const { return mark_; }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    mark_ = mark;
    add({.line = mark.line + 1}, anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& text) override {
    mark_ = mark;
    add({.kind = YamlNode::Kind::scalar, .line = mark.line + 1, .text = text, .quoted = tag != "?"},
        anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    mark_ = mark;
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) throw LimitExceeded(mark, "this alias contains itself; remove it");
    add(copy(found->second), YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(YamlNode::Kind::list, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(YamlNode::Kind::map, mark, anchor);
  }
  void OnMapEnd() override { close(); }

 private:
  struct OpenCollection {
    YamlNode node;
    YAML::anchor_t anchor;
    std::optional<YamlNode> key;
    std::set<std::string> keys;
  };

  void open(YamlNode::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    mark_ = mark;
    check_depth(open_.size() + 1);
    open_.push_back({.node = {.kind = kind, .line = mark.line + 1}, .anchor = anchor});
  }

  void close() {
    OpenCollection closed = std::move(open_.back());
    open_.pop_back();
    add(std::move(closed.node), closed.anchor);
  }

  void add(YamlNode node, YAML::anchor_t anchor) {
    count_toward_limits(node);
    if (anchor != YAML::NullAnchor) anchors_[anchor] = copy(node);
    if (open_.empty()) {
      set_root(std::move(node));
    } else if (open_.back().node.kind == YamlNode::Kind::list) {
      open_.back().node.children.push_back(std::move(node));
    } else if (open_.back().key) {
      add_entry(open_.back(), std::move(node));
    } else {
      open_.back().key = std::move(node);
    }
  }

  void add_entry(OpenCollection& map, YamlNode value) {
    value.key = trim(map.key->text);
    value.line = map.key->line;
    map.key.reset();
    if (map.keys.insert(fold(value.key)).second) {
      map.node.children.push_back(std::move(value));
    } else {
      problems_.add(value.line, quote(value.key) + " is given twice; keep one");
    }
  }

  void set_root(YamlNode node) {
    if (node.kind == YamlNode::Kind::empty) return;
    if (root.kind == YamlNode::Kind::empty) {
      root = std::move(node);
    } else {
      problems_.add(node.line, "a second document starts here; put it in a file of its own");
    }
  }

  YamlNode copy(const YamlNode& node) {
    count_tree(node, open_.size());
    return node;
  }

  void count_tree(const YamlNode& node, size_t depth) {
    check_depth(depth);
    count_toward_limits(node);
    for (const YamlNode& child : node.children) count_tree(child, depth + 1);
  }

  void count_toward_limits(const YamlNode& node) {
    constexpr size_t max_values = 200'000;
    bytes_ += node.key.size() + node.text.size();
    if (++values_ <= max_values && bytes_ <= 4 * max_file_size) return;
    throw LimitExceeded(mark_, fmt::format("the file holds too much, counting what its aliases "
                                           "repeat; the limit is {} values and 4 MiB",
                                           max_values));
  }

  void check_depth(size_t depth) const {
    if (depth <= max_nesting) return;
    throw LimitExceeded(mark_, nested_too_deeply());
  }

  Problems& problems_;
  YAML::Mark mark_;
  std::vector<OpenCollection> open_;
  std::map<YAML::anchor_t, YamlNode> anchors_;
  size_t values_ = 0;
  size_t bytes_ = 0;
};

// yaml-cpp takes a tab for part of a value, or ends the map at it, so its own error would mislead.
bool check_indentation(std::string_view text, Problems& problems) {
  const size_t tab = text.find("\n\t");
  if (tab == std::string_view::npos || trim(text).starts_with('{')) return true;
  const auto line = 2 + std::ranges::count(text.substr(0, tab), '\n');
  problems.add(static_cast<int>(line), "this line is indented with a tab; use spaces");
  return false;
}

// yaml-cpp scans a whole line of open brackets, at 250 bytes each, before the builder sees one.
// This count takes in those in quotes and comments, so it stops only what is far past the limit.
bool check_brackets(std::string_view text, Problems& problems) {
  int line = 1;
  int depth = 0;
  for (const char c : text) {
    if (c == '\n') ++line;
    if (c == ']' || c == '}') --depth;
    if ((c == '[' || c == '{') && ++depth > 1000) {
      problems.add(line, nested_too_deeply());
      return false;
    }
  }
  return true;
}

std::string without_trailing_space(std::string_view text) {
  std::string kept;
  for (const char c : text) {
    if (c == '\n') kept.erase(kept.find_last_not_of(" \t") + 1);
    kept += c;
  }
  return kept.erase(kept.find_last_not_of(" \t") + 1);
}

}  // namespace

Expected<std::string> YamlNode::scalar() const {
  if (kind == Kind::scalar && !trim(text).empty()) return std::string(trim(text));
  if (kind == Kind::list) return fail("this takes one value, not a list");
  if (kind == Kind::map) return fail("this takes one value, not keys; check the indentation");
  return fail("the value is missing; give one or remove the line");
}

Expected<bool> YamlNode::boolean() const {
  const auto written = scalar();
  if (!written) return std::unexpected(written.error());
  const std::string word = fold(*written);
  if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
  if (word == "false" || word == "off" || word == "no" || word == "0") return false;
  return fail("{} is not a switch; write true or false", quote(*written));
}

Expected<int> YamlNode::integer() const {
  const auto written = scalar();
  if (!written) return std::unexpected(written.error());
  if (const auto number = whole_number(*written)) return *number;
  return fail("{} is not a whole number; write only digits", quote(*written));
}

std::span<const YamlNode> YamlNode::items() const {
  if (kind == Kind::list || kind == Kind::empty) return children;
  return {this, 1};
}

std::optional<YamlNode> parse_yaml(std::string_view bytes, Problems& problems) {
  const auto decoded = decode_text(bytes, problems);
  if (!decoded) return std::nullopt;
  const std::string text = without_trailing_space(*decoded);
  if (!check_indentation(text, problems) || !check_brackets(text, problems)) return std::nullopt;

  TreeBuilder builder(problems);
  try {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    // After a stray comma the parser finds empty documents for ever.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents == 8) throw YAML::ParserException(builder.mark(), "stray text");
    }
  } catch (const LimitExceeded& error) {
    problems.add(error.mark.line + 1, error.msg);
    return std::nullopt;
  } catch (const YAML::Exception& error) {
    problems.add(error.mark.line + 1,
                 fmt::format("not valid YAML or JSON: {}; check the indentation, quotes and "
                             "brackets here and on the line above",
                             quote(error.msg)));
    return std::nullopt;
  }

  YamlNode& root = builder.root;
  if (root.kind == YamlNode::Kind::map || root.kind == YamlNode::Kind::empty)
    return std::move(root);
  problems.add(root.line, "the file does not start with a key; write lines like `key: value`");
  return std::nullopt;
}

}  // namespace panelfleet::config
