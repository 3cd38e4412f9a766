import ehlcore

roller = ehlcore.LineContact.from_moes(M=20, L=10)
s = ehlcore.solve(roller, cells=1024, domain=(-4.5, 1.5), method="Lhs1", kappa=1 / 3)
print(f"{s.Hc:.4f}", s.splitting[s.X == 0])  # 0.0842 ['Ls4']
