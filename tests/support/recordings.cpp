// A line is a record: its kind, then `name value` for each field that is not 0. So a field can be
// added to the recording without storing everything again.

#include "tests/support/recordings.hpp"

#include "adversary/probe/tuning.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <fstream>
#include <iomanip>
#include <map>
#include <sstream>

namespace luaadv::tests {
namespace {

using namespace probe;

// clang-format off
#define FIELD(name) visit(#name, record.name)
void fieldsOf(Recording& record, auto visit) {
  FIELD(version); FIELD(seesRehashes); FIELD(seesChains); FIELD(finished); FIELD(compiler);
  FIELD(tickInterval); FIELD(cpuTime); FIELD(probeTime); FIELD(hookedTime); FIELD(unsampledTime);
  FIELD(missedTime); FIELD(longestRest); FIELD(interpretedTime); FIELD(allocatedBytes);
  FIELD(longestUnwatched);
}
void fieldsOf(Tally& record, auto visit) {
  FIELD(place.source); FIELD(place.line); FIELD(activity); FIELD(seen); FIELD(extent); FIELD(size);
  FIELD(function); FIELD(table); FIELD(estimatedTime); FIELD(estimatedCount); FIELD(tracedTime);
  FIELD(tracedCount); FIELD(longCount); FIELD(veryLongCount); FIELD(longest); FIELD(amount);
  FIELD(amounts); FIELD(largest); FIELD(shrinks); FIELD(newLists); FIELD(newLengths);
  FIELD(next.source); FIELD(next.line); FIELD(looks); FIELD(keys); FIELD(strings);
}
void fieldsOf(Call& record, auto visit) {
  FIELD(caller); FIELD(place.source); FIELD(place.line); FIELD(function);
}
void fieldsOf(PathCost& record, auto visit) {
  FIELD(tally); FIELD(caller); FIELD(estimatedTime); FIELD(tracedTime); FIELD(tracedCount);
  FIELD(visits); FIELD(lateTurns);
}
void fieldsOf(Look::List& record, auto visit) {
  FIELD(spelling); FIELD(name); FIELD(length); FIELD(iterated); FIELD(identity);
}
void fieldsOf(Look& record, auto visit) {
  FIELD(rehashed.nodes); FIELD(rehashed.slots); FIELD(rehashed.freeNodes); FIELD(rehashed.name);
  FIELD(chained.nodes); FIELD(chained.longest); FIELD(chained.name); FIELD(sparse.places);
  FIELD(sparse.step); FIELD(sparse.iterated); FIELD(sparse.name); FIELD(weakKeyedNodes);
  FIELD(at); FIELD(heir.spelling); FIELD(heir.ancestors);
  for (std::size_t at = 0; at < record.heir.nearNames.words.size(); ++at)
    visit("near" + std::to_string(at), record.heir.nearNames.words[at]);
  for (std::size_t at = 0; at < record.lists.size(); ++at)
    fieldsOf(record.lists[at], [&](const char* name, auto& field) { visit(name + std::to_string(at), field); });
}
void fieldsOf(KeptPart& record, auto visit) {
  FIELD(grown); FIELD(seen.source); FIELD(seen.line); FIELD(name); FIELD(bytes); FIELD(keys);
  FIELD(timesSeen); FIELD(freedAt);
}
void fieldsOf(GrownTable& record, auto visit) {
  FIELD(name); FIELD(tally); FIELD(growths); FIELD(firstGrowth); FIELD(lastGrowth); FIELD(goneAt);
  FIELD(places); FIELD(keysAtGrowth); FIELD(keys); FIELD(partBytes); FIELD(bytesPerKey);
  FIELD(shrank); FIELD(hasBoxedKeys); FIELD(pinsWeakKeys);
}
void fieldsOf(Pause& record, auto visit) { FIELD(tally); FIELD(table); FIELD(took); }
void fieldsOf(HeapSample& record, auto visit) { FIELD(at); FIELD(bytes); }
void fieldsOf(SampledKey& record, auto visit) { FIELD(type); FIELD(length); FIELD(bits); FIELD(text); }
template <std::size_t Size>
void fieldsOf(std::array<char, Size>& record, auto visit) { visit("name", record); }
#undef FIELD
// clang-format on

template <class Field>
constexpr bool kIsText = requires(Field field) { field.data(); };

template <class Record>
void writeRecord(std::ostream& out, const char* kind, const Record& record) {
  out << kind;
  // It is only read.
  fieldsOf(const_cast<Record&>(record),
           [&]<class Field>(const std::string& name, const Field& field) {
             if constexpr (kIsText<Field>)
               out << ' ' << name << ' ' << std::quoted(field.data());
             else if (field != Field{} && std::is_floating_point_v<Field>)
               out << ' ' << name << ' ' << static_cast<double>(field);
             else if (field != Field{})
               out << ' ' << name << ' ' << static_cast<std::int64_t>(field);
           });
  out << '\n';
}

void readRecord(std::istream& words, auto& record) {
  std::map<std::string, std::string> values;
  for (std::string name; words >> name;) words >> std::quoted(values[name]);
  fieldsOf(record, [&]<class Field>(const std::string& name, Field& field) {
    const std::string& text = values.try_emplace(name, "0").first->second;
    if constexpr (kIsText<Field>)
      text.copy(field.data(), field.size() - 1);
    else if constexpr (std::is_floating_point_v<Field>)
      field = std::stod(text);
    else
      field = static_cast<Field>(std::stoll(text));
  });
}

void store(const Recording& recording, const std::filesystem::path& file) {
  std::filesystem::create_directories(file.parent_path());
  std::ofstream out(file);
  writeRecord(out, "run", recording);
  // The first source is the probe's own module, whose path is of no interest.
  for (const SourceName& source : recording.sources)
    writeRecord(out, "source",
                textIn(source).ends_with("/profile.lua") ? SourceName{"=probe"} : source);
  for (const Name& name : recording.names) writeRecord(out, "name", name);
  for (const Tally& tally : recording.tallies) writeRecord(out, "tally", tally);
  for (const Call& call : recording.calls) writeRecord(out, "call", call);
  for (const PathCost& path : recording.paths) writeRecord(out, "path", path);
  for (const Pause& pause : recording.pauses) writeRecord(out, "pause", pause);
  // Only the largest is judged.
  if (recording.heap.count > 0)
    writeRecord(out, "heap", std::ranges::max(recording.heap, {}, &HeapSample::bytes));
  for (const GrownTable& table : recording.grown)
    if (table.growths > 1) writeRecord(out, "grown", table);
  for (const KeptPart& part : recording.kept)
    if (part.bytes > 0) writeRecord(out, "kept", part);
  for (const Looks& looks : recording.looks) {
    out << "looks\n";
    for (const Look& look : looks) writeRecord(out, "look", look);
  }
  for (const KeySample& keys : recording.keys) {
    out << "keys\n";
    for (const SampledKey& key : keys) writeRecord(out, "key", key);
  }
}

SharedRecording load(const std::filesystem::path& file) {
  const auto recording = std::make_shared<Recording>();
  std::size_t kept = 0;
  std::size_t grown = 0;
  for (const std::string& line : splitText(readFile(file), '\n')) {
    std::istringstream words(line);
    std::string kind;
    words >> kind;
    if (kind == "run") readRecord(words, *recording);
    if (kind == "source") readRecord(words, recording->sources.add());
    if (kind == "tally") readRecord(words, recording->tallies.add());
    if (kind == "name") readRecord(words, recording->names.add());
    if (kind == "call") readRecord(words, recording->calls.add());
    if (kind == "path") readRecord(words, recording->paths.add());
    if (kind == "pause") readRecord(words, recording->pauses.add());
    if (kind == "heap") readRecord(words, recording->heap.add());
    if (kind == "grown") readRecord(words, recording->grown.at(grown++));
    if (kind == "kept") readRecord(words, recording->kept.at(kept++));
    if (kind == "looks") recording->looks.add();
    if (kind == "look") readRecord(words, recording->looks.end()[-1].add());
    if (kind == "keys") recording->keys.add();
    if (kind == "key") readRecord(words, recording->keys.end()[-1].add());
  }
  return recording;
}

} // namespace

ProfiledRun storedRun(const std::string& folder, const std::vector<std::string>& words) {
  const std::filesystem::path file = sourcePath("tests/data/recordings") / folder /
                                     std::filesystem::path(words[0]).stem().concat(".txt");
  const char* wanted = std::getenv("LUA_ADVERSARY_RECORD");
  if (wanted != nullptr && std::string_view(wanted).starts_with(folder + "=")) {
    std::filesystem::current_path(sourcePath(""));
    store(*Profiler(wanted + folder.size() + 1).run(words, Streams::Discarded, {}).recording, file);
  }
  return {.recording = load(file), .end = ProgramEnd{}, .folder = sourcePath("")};
}

ProfiledRun slowed(ProfiledRun run, int factor) {
  const auto recording = std::make_shared<Recording>(*run.recording);
  const auto scale = [&](auto&... times) { ((times *= factor), ...); };
  scale(recording->cpuTime, recording->probeTime, recording->hookedTime, recording->missedTime,
        recording->interpretedTime);
  for (Tally& tally : recording->tallies) {
    const auto passes = [&](double limit) {
      return tally.nanosecondsEach() < limit && tally.nanosecondsEach() * factor >= limit;
    };
    if (passes(kVeryLongOperation)) tally.veryLongCount = tally.tracedCount;
    if (passes(kLongOperation) || passes(kVeryLongOperation)) tally.longCount = tally.tracedCount;
    scale(tally.estimatedTime, tally.tracedTime, tally.longest);
  }
  for (PathCost& path : recording->paths) scale(path.estimatedTime, path.tracedTime);
  for (Pause& pause : recording->pauses) scale(pause.took);
  for (GrownTable& table : recording->grown)
    scale(table.firstGrowth, table.lastGrowth, table.goneAt);
  for (KeptPart& part : recording->kept) scale(part.freedAt);
  for (Looks& looks : recording->looks)
    for (Look& look : looks) scale(look.at, look.sparse.step);
  run.recording = recording;
  return run;
}

} // namespace luaadv::tests
