create table if not exists rcu_sample_tariff (
    carrier varchar(40) primary key,
    per_kilogram numeric(8, 2) not null
);

insert into rcu_sample_tariff
select * from (values ('post', 2.50), ('courier', 6.00), ('bicycle', 4.00), ('ferry', 9.00)) as tariffs (carrier, price)
where not exists (select 1 from rcu_sample_tariff);
