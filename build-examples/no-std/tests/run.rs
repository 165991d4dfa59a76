//! Calls the library.

use no_std_example::numbers;

#[test]
fn it_reads_settings() {
    let text = "baud = 9600; pins = [2, 3];";
    assert_eq!((numbers(text, "baud"), numbers(text, "pins")), (Ok(vec![9600]), Ok(vec![2, 3])));
    assert_eq!(numbers("pins = [2, 3;", "pins").unwrap_err().message, "missing `]`");
    assert_eq!(numbers("baud = 99999999999;", "baud").unwrap_err().span, 7..18);
}
