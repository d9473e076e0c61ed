let rec count = (print_string "count "; ref 0)
and limit = (print_string "limit "; 10);;
!count + limit

(*
;;; format = 1
;;; teaches = "The right-hand side of `count` is sure to build a reference, and that of `limit` builds nothing. Each prints its name when it runs."
;;; causes = ["non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref expand frames scheme dynamic by-ref normal lazy" = { values = ["10"], output = "count limit ", end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "ocaml" = { values = ["10"], output = "limit count ", end = "ok" }
*)
