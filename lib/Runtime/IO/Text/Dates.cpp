//===- Dates.cpp - Dates and times as numbers of seconds ------------------===//

#include "Dates.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <array>
#include <chrono>
#include <cmath>
#include <ctime>

namespace gm::rt {

constexpr size_t kOrders = 3;
constexpr int kDayFirst = 1, kMonthFirst = 2, kYearFirst = 4, kAnyOrder = 7;

/// By order.
using DateReadings = std::array<std::optional<double>, kOrders>;

/// The seconds in all of "14:30", "2:30:05 PM" or "14:30:05.25+01:00".
static std::optional<double> readTimeOfDay(const char *text) {
  for (const char *format : {"%I:%M:%S %p", "%I:%M %p", "%H:%M:%S", "%H:%M"}) {
    std::tm time{};
    const char *rest = strptime(text, format, &time);
    if (!rest)
      continue;
    double seconds = time.tm_hour * 3600 + time.tm_min * 60 + time.tm_sec;
    if ((*rest == '.' || *rest == ',') && std::strchr(format, 'S')) {
      size_t digits = std::strspn(++rest, "0123456789");
      seconds +=
          *toNumber("0." + std::string(rest, digits), DecimalMark::Point);
      rest += digits;
    }
    if (isOneOf(trim(rest), {"", "UTC", "GMT"}))
      return seconds;
    rest = strptime(rest, " %z", &time);
    if (rest && *rest == 0)
      return seconds - static_cast<double>(time.tm_gmtoff);
  }
  return std::nullopt;
}

static std::optional<double> readDate(const char *text, const char *format) {
  using namespace std::chrono;
  std::tm time{};
  const char *rest = strptime(text, format, &time);
  year_month_day date{year(time.tm_year + 1900), month(time.tm_mon + 1),
                      day(time.tm_mday)};
  // To strptime, "24" is a year in full too.
  if (!rest || !date.ok() || date.year() < year(1000))
    return std::nullopt;
  size_t gap = std::strspn(rest, "T, ");
  std::optional<double> timeOfDay = *rest == 0 ? std::optional(0.0)
                                    : gap == 0 ? std::nullopt
                                               : readTimeOfDay(rest + gap);
  if (!timeOfDay)
    return std::nullopt;
  return *timeOfDay +
         duration<double>(sys_days(date).time_since_epoch()).count();
}

static DateReadings readingsOf(std::string_view written) {
  constexpr size_t kShortest = 4, kLongest = 64;
  written = trim(written);
  // Most numbers are told from dates at a glance.
  if (written.size() < kShortest || written.size() > kLongest ||
      (written.find_first_not_of("0123456789.,", 1) == std::string_view::npos &&
       std::ranges::count(written, '.') < 2))
    return {};
  std::string copy(written);
  std::tm ignored{};
  const char *text = strptime(copy.c_str(), "%a", &ignored);
  text = text ? text + std::strspn(text, ", ") : copy.c_str();
  if (std::optional<double> seconds = readTimeOfDay(text))
    return {seconds, seconds, seconds};

  static constexpr std::pair<const char *, int> kSpellings[] = {
      {"%Y-%m-%d", kAnyOrder},   {"%Y/%m/%d", kAnyOrder},
      {"%Y.%m.%d", kAnyOrder},   {"%d %b %Y", kAnyOrder},
      {"%d-%b-%Y", kAnyOrder},   {"%d/%b/%Y", kAnyOrder},
      {"%d-%b-%y", kAnyOrder},   {"%b %d, %Y", kAnyOrder},
      {"%b %d %Y", kAnyOrder},   {"%d.%m.%Y", kDayFirst},
      {"%d/%m/%Y", kDayFirst},   {"%d-%m-%Y", kDayFirst},
      {"%m/%d/%Y", kMonthFirst}, {"%m-%d-%Y", kMonthFirst},
      {"%d.%m.%y", kDayFirst},   {"%d/%m/%y", kDayFirst},
      {"%d-%m-%y", kDayFirst},   {"%m/%d/%y", kMonthFirst},
      {"%m-%d-%y", kMonthFirst}, {"%y/%m/%d", kYearFirst},
      {"%y-%m-%d", kYearFirst}};
  DateReadings readings;
  for (auto [format, orders] : kSpellings) {
    std::optional<double> seconds = readDate(text, format);
    if (seconds && orders == kAnyOrder)
      return {seconds, seconds, seconds};
    if (seconds)
      readings[std::countr_zero<unsigned>(orders)] = seconds;
  }
  return readings;
}

bool isDateOrTime(std::string_view text) {
  return readingsOf(text) != DateReadings();
}

void appendTime(std::string &out, double seconds) {
  constexpr double kFarthest = 1e15;
  if (!(std::abs(seconds) < kFarthest)) {
    appendScalar(out, GM_DOUBLE, toWord(seconds));
    return;
  }
  auto whole = static_cast<std::time_t>(std::floor(seconds));
  std::tm time{};
  std::array<char, 48> text{};
  out.append(text.data(), std::strftime(text.data(), text.size(), "%F %T",
                                        gmtime_r(&whole, &time)));
  constexpr int64_t kMicro = 1'000'000;
  if (auto rest = std::lround((seconds - std::floor(seconds)) * kMicro))
    out += '.' + std::to_string(kMicro + std::min(rest, kMicro - 1)).substr(1);
}

static std::string doubtAboutDate(std::string_view text) {
  return concat(quote(text), " could be more than one date; say which with "
                             "--dates day-first, month-first or year-first");
}

gm_word parseNumberOrDate(std::string_view text, gm_type type,
                          std::optional<DateOrder> order) {
  DateReadings readings = readingsOf(text);
  std::optional<double> seconds;
  for (size_t each = 0; each < kOrders && type != GM_BOOL; ++each)
    if (readings[each] && (!order || each == static_cast<size_t>(*order)) &&
        std::exchange(seconds, readings[each]).value_or(*readings[each]) !=
            readings[each])
      throw InputError(doubtAboutDate(text));
  return seconds ? numberAs(*seconds, type)
                 : parseScalar(text, type, DecimalMark::LikelyPoint);
}

DateColumn::DateColumn(std::optional<DateOrder> given)
    : given(given),
      order(static_cast<size_t>(given.value_or(DateOrder::DayFirst))) {
  restart();
}

void DateColumn::restart() {
  count = disputed = 0;
  possible = given ? int64_t{1} << order : kAnyOrder;
  first.clear();
  example.clear();
}

std::optional<double> DateColumn::read(std::string_view text) {
  DateReadings readings = readingsOf(text);
  if (readings == DateReadings())
    return std::nullopt;
  if (given && !readings[order])
    throw InputError(
        concat(quote(text), " is no date in the order that --dates gives"));
  if (count++ == 0)
    first = text;
  for (size_t each = 0; each < kOrders; ++each) {
    const auto &a = readings[(each + 1) % kOrders];
    const auto &b = readings[(each + 2) % kOrders];
    possible &= ~(int64_t{!readings[each]} << each);
    disputed |= int64_t{a && b && a != b} << each;
  }
  if (disputed != 0 && example.empty())
    example = text;
  return readings[order].value_or(0);
}

void DateColumn::absorb(const DateColumn &later) {
  count += later.count;
  possible &= later.possible;
  disputed |= later.disputed;
  first = first.empty() ? later.first : first;
  example = example.empty() ? later.example : example;
}

bool DateColumn::settle(ColumnTraits &column, int64_t numValues) {
  if (!onAnyRank(count != 0))
    return false;
  auto refuseIf = [&](bool isWrong, const std::string &text,
                      const std::string &message) {
    std::optional<InputError> failure;
    if (isWrong && !text.empty())
      failure.emplace(concat(column.describe(), ": ", message), column.file);
    agreeOn(failure);
  };
  refuseIf(onAnyRank(count < numValues), first,
           concat("it has both numbers and dates, such as ", quote(first)));
  possible = allReduce(possible, MPI_BAND);
  disputed = allReduce(disputed, MPI_BOR);
  refuseIf(possible == 0, first,
           "its dates have the day, the month and the year in several orders");
  bool isInDoubt = false;
  for (size_t each = 0; each < kOrders; ++each)
    isInDoubt |= (disputed >> each & 1) && (possible | 1 << each) == kAnyOrder;
  refuseIf(isInDoubt, example, doubtAboutDate(example));
  column.holdsTimes = true;
  if (possible >> order & 1)
    return false;
  order = std::countr_zero<uint64_t>(possible);
  return true;
}

} // namespace gm::rt
