let rec count = (print_string "count "; ref 0)
and limit = (print_string "limit "; 10);;
!count + limit

(*
;;; format = 1
;;; teaches = "The right side of `count` is sure to build a reference, and that of `limit` builds nothing."
*)
