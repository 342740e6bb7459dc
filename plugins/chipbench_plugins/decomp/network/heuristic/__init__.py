"""The search for plans: routes with divisible wood, then whole stands, each costed by a minimum-cost flow."""
