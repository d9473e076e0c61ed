(define ring (vector 10 #f))
(vector-set! ring 1 ring)
(vector-length ring)

;;; format = 1
;;; teaches = "A vector is stored in itself, and only its length is asked for."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data copy-closures isolated call-only" = { values = ["2"], end = "ok" }
;;; "scheme+elements=endless" = { end = "loops" }
;;; "no-cycles" = { end = "type" }
