//===- FindEnds.cpp - Which two columns are an edge's ends ----------------===//
//
// In order: the columns that the options name; those that the header names
// beyond doubt; the first two, unless something speaks against them; and then a
// pair that the header suggests.
//
//===----------------------------------------------------------------------===//

#include "Evidence.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
/// A reason not to take two columns for the ends.
struct Doubt {
  std::string reason;
  /// They are no ends, whatever else is. Otherwise others merely might be.
  bool rulesOut = true;
};

class EndFinder {
public:
  EndFinder(const Input &file, const Sample &sample, const Columns &columns)
      : file(file), sample(sample), columns(columns),
        profiles(columns.profiles), pairs(namedEnds(columns.names)) {
    std::erase_if(pairs,
                  [&](const NamedEnds &pair) { return !couldBeEnds(pair); });
    for (size_t field = columns.startsWithIndex;
         field < std::min(profiles.size(), kMostWeighed); ++field)
      if (couldHoldIds(field))
        candidates.push_back(field);
  }

  std::vector<size_t> find() const;

private:
  using Kind = Profile::Kind;

  bool couldHoldIds(size_t field) const;
  bool couldBeEnds(const NamedEnds &pair) const;
  std::vector<size_t> complete(size_t given, size_t end) const;
  std::optional<Doubt> doubtAbout(size_t a, size_t b) const;
  std::optional<Doubt> doubtByMeaning(size_t field, size_t other) const;
  std::optional<Doubt> doubtByNames(size_t a, size_t b) const;
  std::optional<Doubt> doubtOfKey(size_t a, size_t b) const;
  std::optional<Doubt> doubtOfRivals(size_t a, size_t b) const;
  std::optional<Doubt> doubtOfRanges(size_t a, size_t b) const;
  /// Whether some candidate but `a` and `b` passes the test.
  template <typename Test>
  bool anyOther(size_t a, size_t b, Test test) const {
    return std::ranges::any_of(candidates, [&](size_t field) {
      return field != a && field != b && test(field);
    });
  }
  [[noreturn]] void refuse(const std::string &reason) const {
    throw InputError(
        concat("cannot tell which two columns are an edge's ends: ", reason,
               "; name them with --source and --target"),
        file.path());
  }

  const Input &file;
  const Sample &sample;
  const Columns &columns;
  const std::vector<Profile> &profiles;
  std::vector<NamedEnds> pairs;
  /// The columns that could hold ids.
  std::vector<size_t> candidates;
};
} // namespace

/// How alike two columns of integers must be to count as a pair.
constexpr double kAlike = 0.7;
/// With fewer rows, integers are distinct or in unlike ranges by chance.
constexpr size_t kManyRows = 20;

bool EndFinder::couldHoldIds(size_t field) const {
  Kind kind = profiles[field].kind;
  return (kind == Kind::Integer || kind == Kind::Text) &&
         !columns.isAmount(field) && !columns.isTime(field) &&
         columns.meanings[field] != Meaning::Label;
}

/// "from" and "to" may be dates, and "score1" and "score2" are no nodes.
bool EndFinder::couldBeEnds(const NamedEnds &pair) const {
  auto fits = [&](size_t field) {
    if (pair.strength == NamedEnds::Canonical ||
        (pair.strength == NamedEnds::Usual && field < 2) ||
        profiles.size() == 2)
      return true;
    if (pair.strength >= NamedEnds::Mixed)
      return profiles[field].kind != Kind::Date &&
             (field < 2 || profiles[field].range.greatest > 2100 ||
              !looksLikeTimes(profiles[field].range));
    return couldHoldIds(field) || columns.rows.empty();
  };
  return fits(pair.source) && fits(pair.target);
}

std::optional<Doubt> EndFinder::doubtByMeaning(size_t field,
                                               size_t other) const {
  const Profile &own = profiles[field], &partner = profiles[other];
  auto says = [&](const char *what, bool rulesOut = true) {
    return Doubt{concat(columns.describe(field), ' ', what), rulesOut};
  };
  bool hasMore = profiles.size() > 2U + columns.startsWithIndex;
  if (columns.isTime(field) && (hasMore || !columns.isTime(other)))
    return says("holds dates or times");
  if (columns.isAmount(field))
    return says("holds amounts");
  if (!hasMore)
    return std::nullopt;
  if (own.values.size() == 1 &&
      own.values.begin()->find_first_not_of("-=<>") == std::string_view::npos)
    return says("holds arrows");
  if (own.kind == Kind::Real && own.sharedWith(partner) == 0)
    return says("holds fractions");
  if (columns.meanings[field] == Meaning::Label &&
      anyOther(field, other, [](size_t) { return true; }))
    return says("holds labels");
  auto isLikePartner = [&](size_t third) {
    return columns.hasNames || partner.likeness(profiles[third]) > 0;
  };
  if (own.kind == Kind::Integer && looksLikeTimes(own.range) &&
      own.likeness(partner) == 0 && !looksLikeTimes(partner.range) &&
      columns.meanings[field] == Meaning::Unknown &&
      anyOther(field, other, isLikePartner))
    return says("looks like years or times");
  return std::nullopt;
}

std::optional<Doubt> EndFinder::doubtByNames(size_t a, size_t b) const {
  for (auto [field, end] : {std::pair{a, 1}, {b, 0}})
    if (namesEnd(columns.names[field], end))
      return Doubt{concat(columns.describe(field), " is named like the ",
                          end ? "target" : "source")};
  for (const NamedEnds &pair : pairs) {
    bool straddles = pair.holds(a) != pair.holds(b);
    bool isDirected = pair.strength >= NamedEnds::Qualified;
    if (straddles || (isDirected && profiles[a].likeness(profiles[b]) < kAlike))
      return Doubt{concat(columns.describe(pair.source), " and ",
                          columns.describe(pair.target),
                          " are named like a pair"),
                   straddles && pair.strength > NamedEnds::Numbered};
  }
  return std::nullopt;
}

/// A first column that names each row, as the id of a payment does. The child
/// in a table of children and parents never repeats either, but there the two
/// columns are alike.
std::optional<Doubt> EndFinder::doubtOfKey(size_t a, size_t b) const {
  if (profiles.size() <= 2U + columns.startsWithIndex)
    return std::nullopt;
  const Profile &key = profiles[a];
  Doubt doubt{concat(columns.describe(a), " may number the rows")};
  double own = key.likeness(profiles[b]);
  if (columns.meanings[a] == Meaning::RowNumber ||
      (lowerCase(columns.names[a]) == "id" &&
       (own == 0 || candidates.size() > 2)))
    return doubt;
  constexpr size_t kFew = 3;
  bool isEvident = columns.hasNames || key.kind != Kind::Integer ||
                   key.count >= (key.isCounter ? kFew : kManyRows);
  if (!key.isKey() || !isEvident)
    return std::nullopt;
  // Only the number of rows sets a counter's range, so its likeness is chance.
  bool onlyCounts = key.isCounter && key.count >= kManyRows &&
                    !profiles[b].isKey() &&
                    (columns.hasNames || profiles.size() > 3);
  bool namesId = columns.meanings[a] == Meaning::Id;
  auto isRival = [&](size_t third) {
    Meaning meaning = columns.meanings[third];
    double likeness = profiles[b].likeness(profiles[third]);
    if (profiles[third].kind == Kind::Text && own == 0)
      return columns.hasNames || profiles[b].kind == Kind::Text;
    if (meaning == Meaning::Id || meaning == Meaning::Entity)
      return own < kAlike || likeness >= own;
    // Without names, a third column of integers is most likely the weight.
    if (columns.hasNames && likeness > 0 && (own == 0 || namesId))
      return true;
    return likeness >= kAlike &&
           (onlyCounts || own <= (columns.hasNames ? 0.75 : 0.5) * likeness);
  };
  return anyOther(a, b, isRival) ? std::optional(doubt) : std::nullopt;
}

/// Texts that occur in two columns are nodes, wherever those columns are.
std::optional<Doubt> EndFinder::doubtOfRivals(size_t a, size_t b) const {
  bool areLinked = profiles[a].sharedWith(profiles[b]) != 0;
  // Between blanks, a further word may be the second half of an id.
  bool maySplitIds = sample.separator == kBlanks && !columns.hasNames &&
                     !sample.hasDicts && !file.options.separator;
  for (size_t third : candidates) {
    const Profile &words = profiles[third];
    if (third == a || third == b || words.kind != Kind::Text)
      continue;
    for (size_t other : candidates) {
      size_t shared = words.sharedWith(profiles[other]);
      bool isEnd = other == a || other == b;
      if (other != third && shared != 0 &&
          (isEnd ? !areLinked || maySplitIds
                 : !areLinked && words.values.size() > 2 &&
                       profiles[a].likeness(profiles[b]) < kAlike))
        return Doubt{concat(columns.describe(std::min(other, third)), " and ",
                            columns.describe(std::max(other, third)),
                            " have values in common"),
                     false};
    }
    if (maySplitIds && !areLinked && words.values.size() > 1 &&
        (profiles[a].kind == Kind::Text || profiles[b].kind == Kind::Text))
      return Doubt{concat("the words in ", columns.describe(third),
                          " may be part of an id with a space in it"),
                   false};
  }
  return std::nullopt;
}

/// Integers in one range are the likelier ends, if no name says what they are.
std::optional<Doubt> EndFinder::doubtOfRanges(size_t a, size_t b) const {
  double own = profiles[a].likeness(profiles[b]);
  if (!columns.hasNames ||
      own > (columns.rows.size() < kManyRows ? 0 : kAlike / 2))
    return std::nullopt;
  for (size_t third : candidates)
    for (auto [end, odd] : {std::pair{a, b}, {b, a}})
      if (third != a && third != b && profiles[third].kind == Kind::Integer &&
          profiles[third].values.size() > 2 &&
          columns.meanings[odd] == Meaning::Unknown &&
          profiles[third].likeness(profiles[end]) >= kAlike)
        return Doubt{concat(columns.describe(end), " and ",
                            columns.describe(third), " have the same range"),
                     false};
  return std::nullopt;
}

std::optional<Doubt> EndFinder::doubtAbout(size_t a, size_t b) const {
  for (std::optional<Doubt> doubt :
       {doubtByMeaning(a, b), doubtByMeaning(b, a), doubtOfKey(a, b),
        doubtByNames(a, b), doubtOfRivals(a, b), doubtOfRanges(a, b)})
    if (doubt)
      return doubt;
  return std::nullopt;
}

/// The user has named one end.
std::vector<size_t> EndFinder::complete(size_t given, size_t end) const {
  std::optional<size_t> other;
  for (const NamedEnds &pair : pairs)
    if (!other && pair.holds(given))
      other = pair.source + pair.target - given;
  for (size_t field = 0; field < profiles.size(); ++field)
    if (!other && field != given && namesEnd(columns.names[field], 1 - end))
      other = field;
  if (!other) {
    size_t first = columns.startsWithIndex;
    other = first + (given == first);
    if (*other >= profiles.size())
      refuse("there is only one");
    if (std::optional<Doubt> doubt = doubtByMeaning(*other, given))
      refuse(doubt->reason);
    if (std::optional<Doubt> doubt = doubtOfKey(*other, given))
      refuse(doubt->reason);
  }
  return end == 0 ? std::vector{given, *other} : std::vector{*other, given};
}

std::vector<size_t> EndFinder::find() const {
  const ReadOptions &options = file.options;
  std::optional<size_t> source, target;
  if (!options.sourceColumn.empty())
    source = chosenField(file, columns, "--source", options.sourceColumn);
  if (!options.targetColumn.empty())
    target = chosenField(file, columns, "--target", options.targetColumn);
  if (source && source == target)
    refuse(concat(columns.describe(*source), " is named for both"));
  if (source && target)
    return {*source, *target};
  if (source || target)
    return complete(source ? *source : *target, target.has_value());
  if (sample.hasDicts)
    return {0, 1};

  auto take = [&](const NamedEnds &pair) {
    std::string_view from = idSpaceOf(columns.names[pair.source]);
    std::string_view to = idSpaceOf(columns.names[pair.target]);
    if (from != to && profiles[pair.source].kind == profiles[pair.target].kind)
      refuse(concat("a ", shorten(from), " and a ", shorten(to),
                    " with the same id would be one node"));
    return std::vector{pair.source, pair.target};
  };
  size_t a = columns.startsWithIndex, b = a + 1;
  for (const NamedEnds &pair : pairs)
    if (pair.strength >= NamedEnds::Mixed || (pair.holds(a) && pair.holds(b)))
      return take(pair);
  std::optional<Doubt> doubt = doubtAbout(a, b);
  if (!doubt)
    return {a, b};
  // Of "src_ip", "src_port", "dst_ip" and "dst_port", the first pair counts.
  if (doubt->rulesOut && !pairs.empty() &&
      (pairs.size() == 1 || pairs[0].holds(a) ||
       pairs[0].strength > pairs[1].strength))
    return take(pairs[0]);
  refuse(doubt->reason);
}

std::vector<size_t> findEnds(const Input &file, const Sample &sample,
                             const Columns &columns) {
  return EndFinder(file, sample, columns).find();
}

} // namespace gm::rt
