let rec width = 4 and area = width * width;;
area

(*
;;; format = 1
;;; teaches = "`width` has its value by the time that `area` needs it, and the rule takes no account of that."
;;; causes = ["early-use", "init-order", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst option-ref expand normal lazy" = { values = ["16"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env by-ref" = { end = "type" }
;;; "frames scheme dynamic" = { end = "uninitialized" }
;;; "ocaml" = { end = "rejected" }
*)
