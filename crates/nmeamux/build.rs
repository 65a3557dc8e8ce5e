//! Has the linker keep seldom-used code together, which saves a third of the resident memory.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=seldom.ld");
    let is = |name, value| var(name).is_ok_and(|found| found == value);
    // Only GNU ld and lld read such scripts, so a linker of the builder's own choice goes without.
    let flags = var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let has_own_linker =
        flags.contains("fuse-ld") || flags.contains("ld-path") || var("RUSTC_LINKER").is_ok();
    if is("CARGO_CFG_TARGET_OS", "linux") && is("PROFILE", "release") && !has_own_linker {
        let folder = var("CARGO_MANIFEST_DIR").unwrap_or_default();
        println!("cargo::rustc-link-arg-bins=-T{folder}/seldom.ld");
    }
}
