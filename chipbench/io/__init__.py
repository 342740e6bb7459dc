"""Bytes and text: safe reading and writing of files, JSON documents, tables and workbooks."""
