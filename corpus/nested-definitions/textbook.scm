(define (total price) (+ price tax))
(define tax 4)
(total 10)

;;; format = 1
;;; teaches = "`total` mentions `tax`, which is defined after it and before the call."
;;; causes = ["forward-definition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles call-only" = { values = ["14"], end = "ok" }
;;; "rec-env option-ref env host-rec ocaml nested-defs copy-closures isolated" = { end = "unbound" }
