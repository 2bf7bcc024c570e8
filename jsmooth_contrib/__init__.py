"""jsmooth for further libraries. Import the module that is named after yours."""
