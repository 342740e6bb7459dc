"""From a yearly plan and a sheet of heating plants to an instance."""
