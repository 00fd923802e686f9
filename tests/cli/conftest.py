"""Lets the tests in every folder import the helpers beside this file."""
