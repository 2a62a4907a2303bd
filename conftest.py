# An installed femkit brings this plugin itself, but one on PYTHONPATH does not.
pytest_plugins = ["femkit.nbval_rules"]

collect_ignore_glob = ["femkit/*.ipynb", "tests/*.ipynb"]  # data, and not lessons
