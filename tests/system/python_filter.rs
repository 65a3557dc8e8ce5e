//! The Python example, in an `exec` port.

use crate::support::{Hub, Lines, checked, in_repository};

#[test]
fn the_python_example_answers_each_sentence_at_once() {
    let mut hub = Hub::start(&format!(
        "ports.weather = {{ stdio = true, direction = 'in' }}
        ports.out = {{ stdio = true, direction = 'out', from = 'barometer' }}
        [ports.barometer]
        exec = ['python3', '{}']
        outgoing = ['allow MDA']
        incoming = ['checksum add']",
        in_repository("plugins/pressure-xdr/pressure_xdr.py").display()
    ));
    let (mut input, mut output) = (Lines::new(hub.child.stdin.take().unwrap()), hub.stdout());
    input.send(&checked("$WIMDA,,I,,B,18.0,C"));
    input.send(&checked("$WIMDA,,I,0.0000,B,18.0,C"));
    input.send(&checked("$WIMDA,,I,1013.2,B,18.0,C"));
    input.send(&checked("$WIMDA,29.92,I,1.0132,B,18.0,C"));
    assert_eq!(output.line(), checked("$WIXDR,P,1.0132,B,Barometer"));
}
