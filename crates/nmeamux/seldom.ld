/* Gathers the code that a plain hub never runs. Linux maps a program in pieces of 64 KiB, so
   scattered among the rest it would all count as resident memory. Patterns match symbol names. */
SECTIONS {
  /* These would match below, but every run uses some of them. */
  .text.shared : {
    *(.text.*drop_in_place*Option* .text.*drop_in_place*Vec* .text.*_R*raw_vec* .text._R*4core3fmt* .text.*serde_spanned* .text.*clap_builder..derive*)
  }
  .text.seldom : {
    *(.text.*mqtt* .text.*rustls* .text.*webpki* .text.*tokio* .text.*ring_core* .text._ZN4ring*)
    *(.text.*mdns* .text.*flume* .text.*gofree* .text.*iec450*)
    *(.text.*regex* .text.*aho_corasick*)
    *(.text.*gimli* .text.*addr2line* .text.*rustc_demangle* .text.*backtrace_rs*)
    *(.text.*annotate_snippets* .text.*clap_complete* .text.*clap_mangen* .text.*help_template*)
    *(.text.*nmeamux*kplex* .text.*commands*demo* .text.*commands*inspect* .text.*commands*pipe*)
    *(.text.*commands*plugin* .text.*commands*scan* .text.*commands*status*)
    *(.text.*nmeamux*logs* .text.*ports*replay* .text.*ports*record* .text.*jiff* .text.*flate2* .text.*miniz*)
    *(.text.*ports*exec* .text.*nmeamux_plugin* .text.*libloading* .text.*process*Command*)
    *(.text.*slice*sort*stable* .text.*smallsort*sort* .text._ZN*btree* .text.*poll_fn* .text.*flt2dec* .text.*nmeamux*json*)
    *(.text.*ports*gpsd* .text.*decoded* .text.*nmeamux_model*value*)
    *(.text.*serde* .text.*nmeamux*monitor* .text.*httparse*)
    *(.text.*nmeamux_engine*stages* .text.*nmeamux_engine*fit*)
    *(.text.*nmeamux_engine*schedule*)
  }
} INSERT AFTER .text;
