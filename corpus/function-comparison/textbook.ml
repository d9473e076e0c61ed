let double n = 2 * n
let handlers = [double];;
handlers = [double]

(*
;;; format = 1
;;; teaches = "The two lists hold the very same function."
*)
