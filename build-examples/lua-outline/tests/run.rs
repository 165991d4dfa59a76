//! Runs the example.

use std::process::Command;

const SOURCE: &str = "\
local function clamp(x, low, high)
  if x < low then
    return low
  end
  return math.min(x, high)
end

function Shape.area:of(...)
  local count, square = 0, function(side) return side * side end
  return square(count)
end

handlers = { close = function() end, function(event) end }
";

const OUTLINE: &str = "   1  clamp(x, low, high)
   8  Shape.area:of(...)
   9    square(side)
  13  close()
  13  <anonymous>(event)
";

/// The exit status and the outline.
fn run_on(name: &str, text: &str) -> (Option<i32>, String) {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_lua-outline-example")).arg(path).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn it_lists_the_functions() {
    assert_eq!(run_on("outline.lua", SOURCE), (Some(0), OUTLINE.to_owned()));
}

#[test]
fn a_broken_file_has_the_same_functions() {
    for (right, wrong) in
        [("  end\n  return", "\n  return"), (" then", ""), ("side * side", "side *"), ("(count)", "(count")]
    {
        let (status, outline) = run_on("broken-outline.lua", &SOURCE.replacen(right, wrong, 1));
        assert!(status == Some(1) && outline.contains("(has errors)"), "{outline}");
        assert_eq!(outline.replace("  (has errors)", ""), OUTLINE, "{wrong:?} for {right:?}");
    }
}
