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
        if var("HOST") == var("TARGET") && glibc_version().is_some_and(|version| version >= (2, 36))
        {
            // The table of relocations is read at every start, and this shrinks it from 200 KiB.
            println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
        }
    }
}

fn glibc_version() -> Option<(u32, u32)> {
    let output = std::process::Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    let mut numbers = text.trim().strip_prefix("glibc ")?.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}
