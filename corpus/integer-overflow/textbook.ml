let rec fact n = if n = 0 then 1 else n * fact (n - 1);;
fact 21

(*
;;; format = 1
;;; teaches = "The factorial of 20 fits 63 bits, and that of 21 does not."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["51090942171709440000"], end = "ok" }
;;; "ocaml" = { values = ["-4249290049419214848"], end = "ok" }
*)
