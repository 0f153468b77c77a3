#include <rapidcheck.h>

#include "samples.hpp"
#include "support/check_seeded.hpp"

namespace panelfleet::protocol {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Frames = std::vector<Frame>;

// Feeds `bytes` in pieces of the given sizes, and then the rest.
Frames frames_in(const Framing& framing, ByteView bytes, const std::vector<size_t>& pieces = {}) {
  Parser parser(framing);
  Frames frames;
  const auto feed = [&](size_t size) {
    parser.feed(bytes.first(size));
    bytes = bytes.subspan(size);
    while (auto frame = parser.next()) frames.push_back(std::move(*frame));
  };
  for (const size_t size : pieces) feed(std::min(size, bytes.size()));
  feed(bytes.size());
  return frames;
}

Frames frames_in(const Framing& framing, std::string_view text) {
  return frames_in(framing, bytes_of(text));
}

const Framing& any_framing() {
  const std::array all{&benq, &qx, &a6};
  return *all.at(*rc::gen::inRange<size_t>(0, all.size()).as("framing"));
}

std::vector<Sample> any_samples(const Framing& framing) {
  std::vector<Sample> all;
  for (const Sample& sample : samples()) {
    if (sample.framing == framing) all.push_back(sample);
  }
  std::vector<Sample> picked;
  for (const uint8_t index : *rc::gen::arbitrary<Bytes>())
    picked.push_back(all[index % all.size()]);
  return picked;
}

std::vector<size_t> any_pieces() {
  return *rc::gen::container<std::vector<size_t>>(rc::gen::inRange<size_t>(0, 24));
}

TEST(Frames, AreWrittenAndReadAsTheManualsPrintThem) {
  for (const Sample& sample : samples()) {
    EXPECT_EQ(to_hex(encode(sample.framing, sample.frame)), to_hex(bytes_of(sample.bytes)));
    EXPECT_THAT(frames_in(sample.framing, sample.bytes), ElementsAre(sample.frame));
  }
}

TEST(Parser, FindsEveryFrameHoweverTheStreamIsSplit) {
  testing::check_seeded(300, [] {
    const Framing& framing = any_framing();
    Bytes stream;
    Frames expected;
    for (const Sample& sample : any_samples(framing)) {
      std::ranges::copy(bytes_of(sample.bytes), std::back_inserter(stream));
      expected.push_back(sample.frame);
    }
    RC_ASSERT(frames_in(framing, stream, any_pieces()) == expected);
    RC_ASSERT(frames_in(framing, stream, std::vector<size_t>(stream.size(), 1)) == expected);
  });
}

TEST(Parser, GivesTheSameFramesForAnySplittingOfADamagedStream) {
  testing::check_seeded(300, [] {
    const Framing& framing = any_framing();
    Bytes stream;
    for (const Sample& sample : any_samples(framing)) {
      Bytes bytes = bytes_of(sample.bytes);
      const auto damage = *rc::gen::arbitrary<uint8_t>();
      if (damage % 3 == 1) bytes.resize(damage % bytes.size());
      if (damage % 3 == 2) bytes[damage % bytes.size()] = *rc::gen::arbitrary<uint8_t>();
      std::ranges::copy(bytes, std::back_inserter(stream));
    }
    const Frames whole = frames_in(framing, stream);
    RC_ASSERT(frames_in(framing, stream, any_pieces()) == whole);
    RC_ASSERT(frames_in(framing, stream, std::vector<size_t>(stream.size(), 1)) == whole);
  });
}

TEST(Parser, SkipsNoise) {
  for (const Sample& sample : samples()) {
    EXPECT_THAT(frames_in(sample.framing, "00 FF 0D 21 25 A6 A8 38 FE FE " + sample.bytes),
                ElementsAre(sample.frame));
  }
}

TEST(Parser, DropsAFrameThatIsDamagedOrCutOff) {
  EXPECT_THAT(frames_in(a6, "21 01 00 00 04 01 19 02 3F"), IsEmpty());
  EXPECT_THAT(frames_in(qx, "25 07 01 00 72 20 32 0A"), IsEmpty());
  EXPECT_THAT(frames_in(benq, "'801rf02' 0D"), IsEmpty());
  EXPECT_THAT(frames_in(benq, "'801r401+' 0D"), ElementsAre(make(ack)));
  EXPECT_THAT(frames_in(benq, "'D01r' 20 02 'RP801rl001' 0D"),
              ElementsAre(make(report, 0x6C, "'001'")));
}

TEST(Parser, TakesAnEchoWholeEvenIfItHoldsAReply) {
  EXPECT_THAT(frames_in(benq, "3E '01s' E0 71 02 08 2B 0D 00 FF 00 00 0D"),
              ElementsAre(make(set, 0xE0, "71 02 08 2B 0D 00 FF 00 00")));
}

TEST(Parser, AcceptsBenqsMisstatedLengths) {
  EXPECT_THAT(frames_in(benq, "38 30 31 72 76 30 31 37 38 36 0D"),
              ElementsAre(make(report, 0x76, "'01786'")));
  EXPECT_THAT(frames_in(benq, "38 30 31 72 AB 30 30 37 38 36 0D"),
              ElementsAre(make(report, 0xAB, "'00786'")));
  EXPECT_THAT(frames_in(benq, "44 30 31 72 20 01 42 45 4E 51 00*8 0D '401+' 0D"),
              ElementsAre(make(report, 0x20, "01 'BENQ' 00*8"), make(ack)));
  EXPECT_THAT(frames_in(benq, "3E 30 31 72 E1 02 FF FF FF 00 00 00 00 0D"),
              ElementsAre(make(report, 0xE1, "02 FF FF FF 00*4")));
}

TEST(Parser, SalvagesAFrameBehindAFalseStart) {
  Parser parser(qx);
  parser.feed(bytes_of("25 30 01 00 72 25 06 01 00 2B 20 0D"));
  EXPECT_FALSE(parser.next());
  EXPECT_TRUE(parser.incomplete());
  EXPECT_THAT(parser.salvage(), ElementsAre(make(ack, 0x20)));
  EXPECT_FALSE(parser.incomplete());
}

}  // namespace
}  // namespace panelfleet::protocol
