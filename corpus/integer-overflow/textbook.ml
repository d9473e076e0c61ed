let rec fact n = if n = 0 then 1 else n * fact (n - 1);;
fact 21

(*
;;; format = 1
;;; teaches = "The factorial of 20 fits 63 bits, and that of 21 does not."
*)
