let rec width = 4 and area = width * width;;
area

(*
;;; format = 1
;;; teaches = "`width` has its value by the time that `area` needs it, and the rule takes no account of that."
*)
