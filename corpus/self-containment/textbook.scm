(define ring (vector 10 #f))
(vector-set! ring 1 ring)
(vector-ref (vector-ref ring 1) 0)

;;; format = 1
;;; teaches = "The second element of `ring` is `ring` itself."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data copy-closures isolated call-only" = { values = ["10"], end = "ok" }
;;; "no-cycles" = { end = "type" }
