SELECT * FROM customers c JOIN orders o ON c.id = o.customer NATURAL JOIN orders p WHERE c.id IN (1, 2.5, NULL);||0||7
3||SELECT 1 FROM products WHERE active IS NOT TRUE OR NOT (price BETWEEN SYMMETRIC -2::int AND '9.5') AND 1 = 1;
-- a comment
SELECT min(city) FROM customers a JOIN customers b USING (id) WHERE a.city ILIKE E'_s\\%' AND b.joined < DATE '2019-05-01'
SELECT * FROM orders WHERE quantity = ANY (ARRAY[1, 2]) AND placed IS DISTINCT FROM '2020-01-01' AND customer = product
