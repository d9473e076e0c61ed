;; Reads one list of forms at a time, and evaluates it in a fresh module.
(define rec-interface (resolve-interface '(srfi srfi-31)))
(define (run forms module)
  (let ((value (eval (car forms) module)))
    (if (null? (cdr forms)) value (run (cdr forms) module))))
(let serve ((forms (read)))
  (unless (eof-object? forms)
    (let ((module (make-fresh-user-module)))
      (module-use! module rec-interface)
      (catch #t
        (lambda () (simple-format #t "#value ~s\n" (run forms module)))
        (lambda (kind . _) (simple-format #t "#error ~a\n" kind)))
      (force-output))
    (serve (read))))
