let wrap g = fun n -> g n
let rec sum = wrap (fun n -> if n = 0 then 0 else n + sum (n - 1));;
sum 4

(*
;;; format = 1
;;; teaches = "`wrap` only keeps its argument for later, so `sum` is not read until it has its value."
*)
