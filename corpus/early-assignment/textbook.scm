(define (start)
  (define ready (begin (set! count 0) #t))
  (define count 5)
  count)
(start)

;;; format = 1
;;; teaches = "`count` is assigned before its own definition has run."
;;; causes = ["inner-definition", "mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal" = { end = "unsupported" }
;;; "box-env ribcage expand scheme by-ref lazy" = { values = ["5"], end = "ok" }
;;; "option-ref frames dynamic" = { end = "unbound" }
;;; "racket r5rs" = { end = "uninitialized" }
