let rec steps =
  if true then (fun n -> if n = 0 then 0 else 1 + steps (n - 1))
  else (fun n -> n);;
steps 3

(*
;;; format = 1
;;; teaches = "Each use of `steps` is inside a function, but an `if` has no size that OCaml can know in advance."
*)
