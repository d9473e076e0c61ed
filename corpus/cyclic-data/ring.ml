type node = { label : int; next : node }
let rec a = { label = 1; next = b } and b = { label = 2; next = a };;
a.next.next.next.label

(*
;;; format = 1
;;; teaches = "Two records point at each other, though neither has a mutable field."
*)
