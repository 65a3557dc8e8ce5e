//! Holds the C header against the Rust side, with a real compiler.

use std::fmt::Write;
use std::mem::offset_of;
use std::path::PathBuf;
use std::process::Command;

use nmeamux_plugin::abi;

/// Compiles `source` after the header, strictly, and gives the program's path.
fn compile(name: &str, source: &str) -> PathBuf {
    let program = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let file = program.with_extension("c");
    std::fs::write(&file, format!("#include \"nmeamux_plugin.h\"\n{source}")).unwrap();
    let output = Command::new("cc")
        .args(["-std=c11", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"])
        .args(["-I", concat!(env!("CARGO_MANIFEST_DIR"), "/include"), "-o"])
        .args([&program, &file])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    program
}

fn size_of_member<T, M>(_: fn(&T) -> &M) -> usize {
    size_of::<M>()
}

#[test]
fn layouts_and_constants_agree() {
    let mut source = String::new();
    let mut same = |c: &str, rust: i64| {
        writeln!(source, "_Static_assert({c} == {rust}, \"{c} differs from Rust\");").unwrap();
    };
    macro_rules! layout {
        ($c:literal, $rust:path: $($member:ident)*) => {
            // This stops compiling when the Rust type gains a member that is not listed.
            let _ = |$rust { $($member: _),* }: $rust| ();
            same(concat!("sizeof(", $c, ")"), size_of::<$rust>() as i64);
            same(concat!("_Alignof(", $c, ")"), align_of::<$rust>() as i64);
            $(
                let member = stringify!($member);
                same(&format!("offsetof({}, {member})", $c), offset_of!($rust, $member) as i64);
                let size = size_of_member(|value: &$rust| &value.$member);
                same(&format!("sizeof((({} *)0)->{member})", $c), size as i64);
            )*
        };
    }
    layout!("nmeamux_text", abi::Text: data len);
    layout!("nmeamux_message", abi::Message: size sentences count source tag time_ns);
    layout!("nmeamux_host", abi::Host: size context option emit tick_every log fail);
    layout!("nmeamux_option", abi::OptionEntry: name default_value help);
    layout!("nmeamux_descriptor", abi::Descriptor: abi_version size name version description
        options option_count flags create destroy on_message on_tick);
    macro_rules! constants {
        ($($name:ident)*) => {
            $(same(concat!("NMEAMUX_", stringify!($name)), abi::$name as i64);)*
        };
    }
    constants!(MAX_SENTENCE MAX_EMITTED OK PASS DROP REPLACE ERROR USES_TIME);
    constants!(LOG_WARN LOG_INFO LOG_DEBUG);
    same("NMEAMUX_ABI_VERSION", abi::VERSION.into());
    compile("layout", &(source + "int main(void) { return 0; }\n"));
}

#[test]
fn the_helpers_read_fields() {
    let source = r#"
        #include <assert.h>
        #define TEXT(literal) ((nmeamux_text){literal, sizeof literal - 1})
        int main(void) {
            nmeamux_text sentence = TEXT("$SDDPT,5.25,-0.5,,1e3,.,1.2.3");
            double number = 0;
            assert(nmeamux_is(sentence, "DPT") && nmeamux_is(sentence, "SDDPT"));
            assert(!nmeamux_is(sentence, "DBT") && !nmeamux_is(TEXT("$PGRMC,1"), "RMC"));
            assert(nmeamux_number(nmeamux_field(sentence, 1), &number) && number == 5.25);
            assert(nmeamux_number(nmeamux_field(sentence, 2), &number) && number == -0.5);
            for (size_t field = 3; field < 9; field++)
                assert(!nmeamux_number(nmeamux_field(sentence, field), &number));
            assert(nmeamux_equals(nmeamux_field(sentence, 6), "1.2.3"));
            assert(nmeamux_field(sentence, 7).len == 0 && nmeamux_field(TEXT(""), 0).len == 0);
            return 0;
        }
    "#;
    assert!(Command::new(compile("helpers", source)).status().unwrap().success());
}
