// Each rule has an error that only rustc finds.
pub number: i64 ::= "zero" => { 0 }
    | digits:r"[0-9]+" => { digits };
pub guarded ::= &{ peek!().len() } "x" | "y";
pub passed: i64 ::= "(" r"[a-z]" ")";
