"""The version of chipbench, which records and plugins state."""

VERSION = "0.1.0"
