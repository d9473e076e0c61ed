;; Runs each list of forms on standard input, and prints its output, its values, and `!` after an error.
;; The first argument is what to import first. U+001E ends an answer.
(set-port-encoding! (current-input-port) "UTF-8")
(set-port-encoding! (current-output-port) "UTF-8")
(define imports (with-input-from-string (cadr (command-line)) read))

(define (try forms)
  (let ((module (make-fresh-user-module)) (shown '()))
    (define (show! text) (set! shown (cons text shown)))
    (define (run form)
      (call-with-values (lambda () (eval form module))
        (lambda results
          (unless (and (pair? form) (eq? (car form) 'set-box!))
            (for-each (lambda (value) (unless (unspecified? value) (show! (object->string value)))) results)))))
    (eval imports module)
    (let ((output (with-output-to-string
                    (lambda () (catch #t (lambda () (for-each run forms)) (lambda _ (show! "!")))))))
      (display (string-join (append (if (string-null? output) '() (list output)) (reverse shown))))
      (display "\x1e"))))

(let next ((forms (read)))
  (unless (eof-object? forms)
    (try forms)
    (next (read))))
