include_directories(${CMAKE_CURRENT_SOURCE_DIR})

# Text to a checked tree. The language server and the fuzzers need no more.
gm_add_compiler_library(GMSyntax NO_MLIR
  Common/Diagnostics.cpp Common/Quoting.cpp Common/Source.cpp
  GreenMarl/AST.cpp GreenMarl/Builtins.cpp GreenMarl/CheckCall.cpp
  GreenMarl/CheckDerived.cpp GreenMarl/CheckExpr.cpp GreenMarl/CheckForeign.cpp
  GreenMarl/CheckLoop.cpp GreenMarl/CheckSignature.cpp GreenMarl/CheckStmt.cpp
  GreenMarl/CheckVector.cpp GreenMarl/Checker.cpp GreenMarl/Conversions.cpp
  GreenMarl/Effects.cpp GreenMarl/GuardedWrites.cpp GreenMarl/Infinities.cpp
  GreenMarl/IntegerDivision.cpp GreenMarl/Lexer.cpp GreenMarl/LowerJumps.cpp
  GreenMarl/ParseExpr.cpp GreenMarl/ParseStmt.cpp GreenMarl/ParseType.cpp
  GreenMarl/Parser.cpp GreenMarl/Phases.cpp GreenMarl/Races.cpp
  GreenMarl/Types.cpp
  Palgol/AST.cpp Palgol/Infer.cpp Palgol/ParseExpr.cpp Palgol/Parser.cpp
  Palgol/TranslateExpr.cpp Palgol/TranslateList.cpp Palgol/TranslateStep.cpp
  Palgol/Translator.cpp
  LINK GMToolchain)

gm_add_compiler_library(GMGreenMarl
  Emit/EmitCall.cpp Emit/EmitDerived.cpp Emit/EmitExpr.cpp Emit/EmitLoop.cpp
  Emit/EmitStmt.cpp Emit/EmitVector.cpp Emit/Emitter.cpp Emit/Import.cpp
  LINK GMSyntax GMSupport)

# The languages share their emitter, and so their library.
add_library(GMPalgol ALIAS GMGreenMarl)
