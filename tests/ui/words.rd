word ::= "hello" | "world";
