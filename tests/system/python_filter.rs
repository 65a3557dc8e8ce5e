//! python_filter
