"""The heuristic: ``walks`` anneals the order of districts, ``evaluation`` dates it, ``packing`` assigns stands."""
