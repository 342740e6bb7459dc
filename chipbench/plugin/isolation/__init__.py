"""Runs plugin code in a supervised process, which cannot hang or kill the command."""
