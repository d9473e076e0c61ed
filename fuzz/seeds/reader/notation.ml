(* a (* nested *) comment *)
let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1);;
let r = ref 1 in r := !r * -2 mod 3; print_string ("a" ^ "b");
if even 2 then (rec f -> fun () -> begin !r end) () else 0
