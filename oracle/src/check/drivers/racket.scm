;; Reads one list of forms at a time, and evaluates it in a fresh namespace.
(define (finish status) (printf "\n#evaldiff ~a\n" status) (flush-output))
(display (version))
(finish "ok")
(for ([forms (in-port read)])
  (define namespace (make-base-namespace))
  (finish
   (with-handlers ([(lambda (_) #t) (lambda (_) "error")])
     (printf "\n~s" (for/last ([form forms]) (eval form namespace)))
     "ok")))
