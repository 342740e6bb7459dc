"""The optional rules that both ``greedy`` and ``decomp`` honour. Add one only when both do."""

PLANNING_RULES = ("start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week", "due_week")
NETWORK_RULES = ("chippers", "begun")
