//! gpsd_translation
