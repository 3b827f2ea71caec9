//===- Header.cpp - The C++ header of a compiled procedure ----------------===//
//
// It declares the object's two symbols, and wraps them in a typed function over
// gm/Runtime/Library.h. All that it needs is in the signature.
//
//===----------------------------------------------------------------------===//

#include "Header.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

/// A name that C++ and the generated function leave free.
static std::string identifierFor(StringRef name) {
  constexpr StringLiteral kTaken =
      " alignas alignof and and_eq asm auto bitand bitor bool break case catch "
      "char class compl concept const consteval constexpr constinit continue "
      "decltype default delete do double else enum errno explicit export "
      "extern false float for friend goto if inline int int32_t int64_t linux "
      "long main mutable namespace new noexcept not not_eq nullptr operator or "
      "or_eq "
      "private protected public register requires return short signed sizeof "
      "static stderr stdin stdout struct switch template this throw true try "
      "typedef typeid typename union unix unsigned using virtual void volatile "
      "while xor xor_eq EOF NULL Results gm std procedure ";
  std::string identifier = name.str();
  std::ranges::replace_if(identifier, [](char c) { return !isAlnum(c); }, '_');
  return kTaken.contains(" " + identifier + " ") ? identifier + "_"
                                                 : identifier;
}

static StringRef kindOf(const json::Object &type) {
  return *type.getString("kind");
}

static std::string cxxTypeOf(const json::Object &type) {
  auto part = [&](StringRef name) { return cxxTypeOf(*type.getObject(name)); };
  StringRef kind = kindOf(type);
  if (kind == "property")
    return (kindOf(*type.getObject("key")) == "node" ? "gm::NodeProperty<"
                                                     : "gm::EdgeProperty<") +
           part("value") + ">";
  if (kind == "map")
    return "std::map<" + part("key") + ", " + part("value") + ">";
  if (type.getObject("item"))
    return "std::vector<" + part("item") + ">";
  return StringSwitch<StringRef>(kind)
      .Case("int", "int32_t")
      .Case("long", "int64_t")
      .Case("string", "std::string")
      .Case("node", "gm::NodeValue")
      .Case("edge", "gm::EdgeValue")
      .Case("graph", "gm::Graph")
      .Default(kind)
      .str();
}

/// Whether the library has no C++ type for it.
static bool lacksCxxType(const json::Object &type) {
  const json::Object *value = type.getObject("value");
  return kindOf(type) == "relation" || (value && kindOf(*value) == "vector");
}

namespace {
/// Which of the parameters with a default an overload leaves out.
enum class Omits { Nothing, Properties, CollectionsToo };

/// The pieces of the function, in the order of the signature.
struct Wrapper {
  void addResult(StringRef name, const std::string &type) {
    std::string field = name == "return" ? "returned" : identifierFor(name);
    fields += formatv("  {0} {1}{{};\n", type, field);
    takes += formatv("  gmCall.take(gmResults.{0});\n", field);
  }

  void addParameter(const json::Object &parameter, Omits omits) {
    const json::Object &type = *parameter.getObject("type");
    std::string cxxType = cxxTypeOf(type);
    StringRef kind = kindOf(type), given = *parameter.getString("name");
    bool isHandle = kind == "graph" || kind == "property";
    bool isWritten = parameter.getBoolean("written").value_or(false);
    if (given == "return") {
      passes += formatv("  gmCall.passValue({0}());\n", cxxType);
      return addResult(given, cxxType);
    }
    if (parameter.get("default") && isHandle && omits >= Omits::Properties) {
      passes += "  gmCall.omit();\n";
      return;
    }
    if (parameter.get("default") && !isHandle &&
        omits == Omits::CollectionsToo &&
        (type.get("item") || type.get("key"))) {
      passes += formatv("  gmCall.passValue({0}());\n", cxxType);
      return;
    }
    std::string name = identifierFor(given);
    bool isSmall = !isHandle && !StringRef(cxxType).starts_with("std::");
    parameters.push_back(formatv("\n    {0}{1} {2}{3}",
                                 isSmall || isWritten ? "" : "const ", cxxType,
                                 isSmall ? "" : "&", name));
    passes +=
        formatv("  gmCall.pass{0}({1});\n", isHandle ? "" : "Value", name);
    if (isWritten && !isHandle && !isSmall)
      takes += formatv("  gmCall.take({0});\n", name);
  }

  std::string defineRun() const {
    return formatv(R"(
inline gm::Result<Results> run({0}) {{
  gm::rt::Call gmCall(procedure);
{1}  if (gm::Status gmStatus = gmCall.run(); !gmStatus)
    return gmStatus.error();
  Results gmResults;
{2}  return gmResults;
}
)",
                   join(parameters, ","), passes, takes);
  }

  std::vector<std::string> parameters;
  std::string fields, passes, takes;
};
} // namespace

Error gm::writeHeader(StringRef signatureText, StringRef symbolPrefix,
                      raw_ostream &os) {
  Expected<json::Value> parsed = json::parse(signatureText);
  if (!parsed)
    return parsed.takeError();
  const json::Object &signature = *parsed->getAsObject();
  for (StringRef list : {"parameters", "results"})
    for (const json::Value &each : *signature.getArray(list)) {
      const json::Object &type = *each.getAsObject()->getObject("type");
      if (lacksCxxType(type) || (list == "results" && kindOf(type) == "graph"))
        return createStringError(
            "'" + *each.getAsObject()->getString("name") +
            "' has no C++ type: the library passes no tables and no vectors, "
            "and returns no graphs");
    }
  std::string fields, overloads;
  size_t numParameters = SIZE_MAX;
  for (Omits omits :
       {Omits::Nothing, Omits::Properties, Omits::CollectionsToo}) {
    Wrapper wrapper;
    for (const json::Value &result : *signature.getArray("results"))
      wrapper.addResult(*result.getAsObject()->getString("name"),
                        cxxTypeOf(*result.getAsObject()->getObject("type")));
    for (const json::Value &parameter : *signature.getArray("parameters"))
      wrapper.addParameter(*parameter.getAsObject(), omits);
    fields = wrapper.fields;
    if (std::exchange(numParameters, wrapper.parameters.size()) !=
        wrapper.parameters.size())
      overloads += wrapper.defineRun();
  }

  StringRef name = *signature.getString("name");
  os << formatv(
      R"(// Calls the procedure {0}. Generated by gm-translate; do not edit.
#pragma once

#include "gm/Runtime/Library.h"

extern "C" const char {1}_signature[];
extern "C" void {1}_entry(const int64_t *, int64_t *);

namespace {2} {{

/// For gm::Graph::build.
inline constexpr gm::Procedure procedure{{{1}_signature, {1}_entry};

struct Results {{
{3}};

// Collective. All ranks must give the same values.
{4}
} // namespace {2}
)",
      name, symbolPrefix.empty() ? "gm_program" : symbolPrefix,
      identifierFor(symbolPrefix.empty() ? name : symbolPrefix), fields,
      overloads);
  return Error::success();
}
