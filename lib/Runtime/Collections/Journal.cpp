//===- Journal.cpp - Changes that a parallel loop makes -------------------===//

#include "Journal.h"

#include "gm/Runtime/Comm/Context.h"

namespace gm::rt {

void Journal::stamp(Change &change) {
  change.item = canonicalWord(base.itemType, change.item);
  change.iteration = currentIteration;
  change.sequence = nextSequence++;
}

void Journal::append(Change change) {
  if (base.isNested() && change.action != Change::Clear)
    change.item = copyCollection(change.item);
  changes.push_back(change);
}

Journal::View Journal::originalView(gm_word key) const {
  bool present = !cleared && base.contains(key);
  return {present, present && base.kind == GM_MAP
                       ? base.get(key)
                       : defaultWord(base.valueType)};
}

Journal::View Journal::viewOf(gm_word key) const {
  KeyIndex::Entry entry = keys.find(canonicalWord(base.itemType, key));
  return entry == KeyIndex::kMissing ? originalView(key) : views[entry];
}

/// Folds `change` into an earlier one to the same key, if one can do for both.
/// A rank's iterations may run in any order.
bool Journal::combine(Change &earlier, const Change &change) const {
  if (base.kind == GM_ORDER && earlier.isPush() && change.isPush()) {
    if (change.iteration < earlier.iteration)
      earlier = change;
    return true;
  }
  if (earlier.action != change.action || earlier.how != change.how)
    return false;
  // The entry's own value joins in when the sum is replayed, and so only once.
  if (change.how != GM_ANY)
    earlier.value =
        reduceWord(change.how, base.valueType, earlier.value, change.value);
  else if (change.iteration >= earlier.iteration)
    earlier = change;
  return true;
}

bool Journal::defer(Change change) {
  stamp(change);
  if (change.action == Change::Clear) {
    cleared = true;
    keys.clear();
    views.clear();
  }
  if (change.action == Change::Clear || base.kind == GM_SEQ) {
    append(change);
    return change.isPush();
  }

  auto [entry, isNew] = keys.insert(change.item);
  if (isNew)
    views.push_back(originalView(change.item));
  View &view = views[entry];
  bool wasPresent = std::exchange(view.present, change.action != Change::Erase);
  if (change.action == Change::Update)
    view.value =
        reduceWord(change.how, base.valueType, view.value, change.value);
  else if (change.action == Change::Erase)
    view.value = defaultWord(base.valueType);

  bool unchanged = view.lastChange == View::kUnchanged;
  if (unchanged && wasPresent && change.isPush())
    return false;
  if (unchanged || !combine(changes[view.lastChange], change)) {
    view.lastChange = changes.size();
    append(change);
  }
  return view.present && !wasPresent;
}

bool Journal::contains(gm_word item) const {
  if (base.kind == GM_SEQ) {
    item = canonicalWord(base.itemType, item);
    for (auto change = changes.rbegin(); change != changes.rend(); ++change)
      if (change->action == Change::Clear || change->item == item)
        return change->isPush();
  }
  return viewOf(item).present;
}

gm_word Journal::get(gm_word key) const { return viewOf(key).value; }

bool Journal::pushProvisionally(gm_word item, bool front) {
  Change change = Change::push(item, front);
  stamp(change);
  append(change);
  bool added = base.insert(item, front);
  pushed[front] += added;
  return added;
}

void Journal::forget() {
  if (base.isNested())
    for (const Change &change : changes)
      gm_collection_free(toCollection(change.item));
  changes.clear();
  keys.clear();
  views.clear();
  cleared = false;
  pushed = {};
}

void Journal::sortChanges() {
  if (!std::ranges::is_sorted(changes, {}, &Change::turn))
    std::ranges::sort(changes, {}, &Change::turn);
}

std::vector<Change> Journal::takeChanges() {
  keys = {};
  views = std::vector<View>();
  return std::exchange(changes, {});
}

void Journal::adopt(std::vector<Change> more) {
  if (changes.empty())
    changes = std::move(more);
  else
    changes.insert(changes.end(), more.begin(), more.end());
}

constexpr int kActionBits = 8;

void Journal::send(Words &words) {
  sortChanges();
  words.push_back(static_cast<gm_word>(changes.size()));
  for (const Change &change : changes) {
    words.push_back(change.iteration);
    words.push_back(gm_word{change.how} << kActionBits | change.action);
    if (change.action != Change::Clear)
      writeItem(words, base.itemType, change.item);
    if (change.action == Change::Update)
      words.push_back(change.value);
  }
  forget();
}

void Journal::receive(WordReader &reader) {
  for (gm_word left = reader.next(); left > 0; --left) {
    Change &change = changes.emplace_back();
    change.iteration = reader.next();
    change.sequence = nextSequence++;
    gm_word code = reader.next();
    change.action = static_cast<Change::Action>(static_cast<uint8_t>(code));
    change.how = static_cast<gm_reduction>(code >> kActionBits);
    if (change.action != Change::Clear)
      change.item = readItem(reader, base.itemType);
    if (change.action == Change::Update)
      change.value = reader.next();
  }
}

void Journal::replay() {
  for (bool front : {false, true})
    for (; pushed[front] > 0; --pushed[front])
      base.pop(front);
  // A set that only grows comes out the same in any order.
  if (base.kind != GM_SET || !std::ranges::all_of(changes, &Change::isPush))
    sortChanges();
  for (const Change &change : changes) {
    switch (change.action) {
    case Change::PushBack:
    case Change::PushFront:
      base.insert(change.item, change.action == Change::PushFront);
      break;
    case Change::Erase:
      base.erase(change.item);
      break;
    case Change::Clear:
      base.clear();
      break;
    case Change::Update:
      base.update(change.how, change.item, change.value);
      break;
    }
  }
  forget();
}

} // namespace gm::rt
