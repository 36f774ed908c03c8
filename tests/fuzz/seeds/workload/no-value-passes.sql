SELECT * FROM customers c JOIN orders o ON c.id = o.customer WHERE c.id IN (0, 2.5, NULL);
