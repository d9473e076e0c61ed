(define (on-click) 'clicked)
(define handlers (list on-click))
(if (memq on-click handlers) 'registered 'missing)

;;; format = 1
;;; teaches = "A procedure is put in a list, and `memq` then looks for it there, comparing with `eq?`."
;;; causes = ["closure-identity"]
;;;
;;; [outcomes]
;;; "subst rec-env host-rec normal" = { values = ["missing"], end = "ok" }
;;; "box-env option-ref env ribcage expand frames scheme dynamic by-ref lazy" = { values = ["registered"], end = "ok" }
