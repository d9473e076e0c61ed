let counter = ref 0
let next () = incr counter; !counter
let diff a b = a - b;;
diff (next ()) (next ())

(*
;;; format = 1
;;; teaches = "Each call of `next` gives a larger number, so the sign of the answer shows which ran first."
*)
