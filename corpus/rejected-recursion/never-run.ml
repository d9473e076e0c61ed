let unused () = let rec x = x + 1 in x;;
7

(*
;;; format = 1
;;; teaches = "A whole phrase is checked before it runs, so a `let rec` that no run comes to is rejected too."
*)
