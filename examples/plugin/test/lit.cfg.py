"""The plugin's tests. The `check` target passes the parameters."""

import os

import lit.formats

config = globals()["config"]
params = globals()["lit_config"].params

config.name = "degrees"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".mlir", ".gm"]
config.test_source_root = os.path.dirname(__file__)
config.test_exec_root = os.path.join(os.path.dirname(params["plugin"]), "test")
config.environment.update(os.environ)
config.environment["PATH"] = params["path"] + os.pathsep + os.environ["PATH"]
config.substitutions.append(("%plugin", params["plugin"]))
config.substitutions.append(("%probe", params["probe"]))
