#include <gmock/gmock.h>

#include <fstream>

#include "release/promises.hpp"
#include "release/releases.hpp"

namespace panelfleet::release {
namespace {

using google::protobuf::DescriptorProto;
using google::protobuf::FieldDescriptorProto;
using google::protobuf::FileDescriptorSet;

FileDescriptorSet read_descriptors(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  FileDescriptorSet files;
  EXPECT_TRUE(files.ParseFromIstream(&stream) && files.file_size() > 0) << file;
  return files;
}

std::vector<std::string> broken_by(const std::function<void(DescriptorProto&)>& change_event) {
  const FileDescriptorSet released = read_descriptors(TODAYS_MESSAGES);
  FileDescriptorSet changed = released;
  for (auto& file : *changed.mutable_file()) {
    for (DescriptorProto& message : *file.mutable_message_type()) {
      if (message.name() == "Event") change_event(message);
    }
  }
  return broken_promises(released, changed);
}

TEST(Messages, KeepWhatEveryReleasePromised) {
  ASSERT_FALSE(releases().empty());
  for (const auto& release : releases()) {
    EXPECT_THAT(broken_promises(read_descriptors(release / "messages.desc"),
                                read_descriptors(TODAYS_MESSAGES)),
                ::testing::IsEmpty())
        << release;
  }
}

TEST(Messages, TheCheckCatchesEachKindOfBreak) {
  const auto seq = [](DescriptorProto& event) { return event.mutable_field(2); };
  const auto changed = [](DescriptorProto& event) {
    return event.mutable_enum_type(0)->mutable_value(1);
  };
  const std::vector<std::pair<std::string, std::function<void(DescriptorProto&)>>> breaks{
      {"Event.seq", [&](auto& event) { seq(event)->set_number(99); }},
      {"Event.seq", [&](auto& event) { seq(event)->set_name("sequence"); }},
      {"Event.seq", [&](auto& event) { seq(event)->set_type(FieldDescriptorProto::TYPE_UINT32); }},
      {"Event.seq", [&](auto& e) { seq(e)->set_label(FieldDescriptorProto::LABEL_REPEATED); }},
      {"Event.seq", [](auto& event) { event.mutable_field()->DeleteSubrange(2, 1); }},
      {"Event.at", [](auto& event) { event.mutable_field(3)->set_type_name(".Other"); }},
      {"Kind.CHANGED", [&](auto& event) { changed(event)->set_number(99); }},
      {"Kind.CHANGED", [&](auto& event) { changed(event)->set_name("ALTERED"); }},
      {"message panelfleet.v1.Event", [](auto& event) { event.set_name("Happening"); }}};
  for (const auto& [named, change] : breaks) {
    EXPECT_THAT(broken_by(change), Contains(::testing::HasSubstr(named)));
  }
}

TEST(Messages, MayGrow) {
  const auto grow = [](DescriptorProto& event) {
    event.add_field()->set_number(99);
    event.mutable_enum_type(0)->add_value()->set_number(99);
  };
  EXPECT_THAT(broken_by(grow), ::testing::IsEmpty());
}

}  // namespace
}  // namespace panelfleet::release
