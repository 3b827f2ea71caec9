gm_add_compiler_library(GMGraphTransforms
  Agreement.cpp Annotate.cpp CleanProperties.cpp CompactSets.cpp
  DistributeSets.cpp ExpandDeferred.cpp ExpandSums.cpp ForwardLoads.cpp
  FuseLoops.cpp HoistReductions.cpp HoistTerms.cpp NormalizeZeros.cpp
  PrivatizeProperties.cpp ScheduleSweeps.cpp SkipReverseEdges.cpp
  SpecializeDefaults.cpp SplitLoops.cpp
  Raise/EdgeLoops.cpp Raise/Listing.cpp Raise/RaiseLoops.cpp
  Relaxation/Entry.cpp Relaxation/Invariant.cpp Relaxation/Model.cpp
  Relaxation/Monotonicity.cpp Relaxation/Offers.cpp Relaxation/Round.cpp
  Relaxation/RoundLimit.cpp Relaxation/Symbols.cpp Relaxation/Worklist.cpp
  Schedule/ChooseDirection.cpp Schedule/ChooseSchedules.cpp
  Schedule/Dependences.cpp Schedule/FrontierPlan.cpp Schedule/DeriveFrontiers.cpp
  Schedule/InferFrontiers.cpp Schedule/InferLevels.cpp
  Schedule/LowerTraversals.cpp Schedule/PrioritizeFixedPoints.cpp
  Searches/DistributeSearches.cpp Searches/ExpandTraversals.cpp
  Searches/Forecast.cpp Searches/LevelVisit.cpp Searches/Reachability.cpp
  Searches/SkipUpEdges.cpp Searches/Batches/Batch.cpp
  Searches/Batches/LevelSizes.cpp Searches/Batches/MultiSource.cpp
  Searches/Batches/VectorBatch.cpp Searches/Batches/Vectorizer.cpp
  LINK GMAnalysis)
