"""Where bytes come from: paths, folders, archives, pipes and databases."""
